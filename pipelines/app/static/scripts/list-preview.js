// The first rows of an uploaded list, where each column's role can be corrected.

import { counted, make, option } from "./dom.js";

const ROLES = {
  "": "not used", name: "name", lat: "latitude", lon: "longitude", point: "coordinates", address: "address",
  category: "category", score: "score", visit_min: "visit length", fee: "entry fee", child_fee: "child's fee",
  opening_hours: "opening hours", closed: "closing days", last_entry: "last entry", best_time: "best time",
  must_see: "must-see", outdoor: "outdoors", cuisine: "cuisine", neighbourhood: "neighbourhood",
  description: "description", url: "link", id: "id",
};

/** `chosen` has, by role, the column's title, or "" where no column is to have it. */
export function withRole(chosen, { title, role: old }, role) {
  const others = Object.entries(chosen).filter(([, its]) => its !== title);
  return { ...Object.fromEntries(others), ...(old && { [old]: "" }), ...(role && { [role]: title }) };
}

export function previewOf({ count, unlocated, columns, warnings }, onRole) {
  const heading = (column, at) => {
    const roles = Object.entries({ [column.role]: column.role, ...ROLES }).map(([role, title]) => option(role, title));
    const onchange = ({ target }) => onRole(column, target.value);
    return make("th", { scope: "col" },
      make("bdi", {}, column.title),
      make("select", { ariaLabel: `Role of ${column.title}`, "data-focus": `role ${at}`, value: column.role, onchange }, roles));
  };
  const row = (_, at) => make("tr", {}, columns.map(({ cells }) => make("td", {}, cells[at])));
  const lost = `${counted(unlocated, "place")} without coordinates will be looked up by name on the map.`;
  return [
    make("p", { role: "status" }, `${counted(count, "place")}. Correct any column that was misunderstood.`),
    make("div.table", { role: "region", ariaLabel: "The first rows" },
      make("table", {}, make("thead", {}, make("tr", {}, columns.map(heading))), make("tbody", {}, columns[0].cells.map(row)))),
    [...warnings, unlocated > 0 && lost].filter(Boolean).map((text) => make("p.warning", {}, text)),
  ];
}
