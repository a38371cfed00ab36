// Starting a city, from its name or from a list. The server may ask before it makes one.

import { listCities, openCity } from "./cities.js";
import { onSubmit, openDialog, showRefusal } from "./dialogs.js";
import { $, $$, capitalised, fill, make, option } from "./dom.js";
import { read } from "./fields.js";
import { previewOf, withRole } from "./list-preview.js";
import { askAboutMatches, closeMatches } from "./matches.js";
import { ask, Lane, progressText } from "./server.js";
import { state, update } from "./store.js";
import { abandonUploads, upload } from "./uploads.js";

const OWN_PRICES = ":own";
const dialog = $("#upload");
const form = $("form", dialog);
const fields = form.elements;
const question = $("#upload-question");
const lane = new Lane();
let columns = {};
// What the user has been asked and has agreed to, for the form as it stands.
let answers = {};
let attempt = Promise.resolve();

export function offerTariffs(tariffs) {
  const presets = tariffs.map(({ name, label }) => option(name, label));
  fill(fields.tariff, option("", "Not known"), option(OWN_PRICES, "I know them"), make("optgroup", { label: "Those of a city" }, presets));
  const names = new Intl.DisplayNames("en", { type: "currency" });
  fill(fields.currency, option("", "That of the country"), Intl.supportedValuesOf("currency").map((code) => option(code, `${code}: ${names.of(code)}`)));
}

function showProgress(progress) {
  const bar = $("progress", dialog);
  bar.parentElement.hidden = !progress;
  bar.previousElementSibling.textContent = progress ? progressText(progress) : "";
  if (progress?.total) bar.value = progress.done / progress.total;
  else bar.removeAttribute("value");
}

/** Any change to the form takes back what was agreed to. */
function drawForm() {
  answers = {};
  closeMatches();
  fill(question);
  $(".primary", dialog).textContent = fields.streets.value === "download" ? "Look it up" : "Start";
  $("#own-prices").hidden = fields.tariff.value !== OWN_PRICES;
  $("[data-field=extract]", dialog).hidden = fields.streets.value !== "file";
  $("[data-field=encoding]", dialog).hidden = !fields.places.files.length;
}

$("#new-city").addEventListener("click", () => {
  form.reset();
  fill($("#preview"));
  fill(fields.streets,
    option("download", "Download the map and timetables"),
    option("file", "An OpenStreetMap file of mine"),
    state.cities.filter((city) => city.has_extract).map((city) => option(`city ${city.name}`, `The map of ${city.label}`)),
    option("none", "None: estimate from straight lines"));
  drawForm();
  showProgress(null);
  openDialog(dialog);
});

async function preview(chosen) {
  const [file] = fields.places.files;
  if (!file) return fill($("#preview"));
  fields.name.value ||= capitalised(file.name.replace(/\.[^.]*$/, "").replace(/[_-]+/g, " "));
  const sent = await upload(file);
  const body = { places: sent.token, encoding: read(fields.encoding), columns: chosen };
  const listed = sent.refusal ? sent : await ask("preview", { body });
  if (file !== fields.places.files[0] || !dialog.open) return;
  columns = chosen;
  showRefusal(dialog, listed.refusal && { ...listed.refusal, field: "places" });
  if (listed.refusal) return;
  fields.currency.options[0].text = `That of the country${listed.currency ? `: ${listed.currency}` : ""}`;
  fields.currency.dataset.usual = listed.currency ?? "";
  fill($("#preview"), previewOf(listed, (column, role) => preview(withRole(columns, column, role))));
}

form.addEventListener("input", ({ target }) => question.contains(target) || drawForm());
fields.encoding.addEventListener("change", () => preview(columns));
fields.places.addEventListener("change", () => {
  fill($("#preview"));
  fields.currency.dataset.usual = "";
  preview({});
});

function askAboutDownloads({ towns, town, downloads }) {
  const choose = ({ target }) => {
    answers = { town: towns[target.selectedIndex].at };
    form.requestSubmit();
  };
  const choices = towns.map(({ label, at }) => make("option", { selected: String(at) === String(town) }, label));
  const row = ({ what, size, server, terms }) => make("li", {}, make("strong", {}, what), make("small", {}, `${capitalised(size)}, from ${server}. ${terms}`));
  const hasFeeds = downloads.length > 1 || fields.feeds.files.length > 0;
  fill(question,
    towns.length > 0 && make("label", {}, "The town", make("select", { onchange: choose }, choices)),
    make("h3", {}, "This will be downloaded"),
    make("ul.downloads", {}, downloads.map(row)),
    !hasFeeds && make("p.hint", {}, "No timetable of public transport is listed for it."));
  answers = { town, may_download: true };
  $(".primary", dialog).textContent = "Download and start";
}

/** The form as the server takes it, with its files sent. */
async function order() {
  const [streets, streetsOf] = fields.streets.value.split(/ (.*)/);
  const hasPrices = fields.tariff.value === OWN_PRICES;
  const prices = $$("#own-prices input").filter(() => hasPrices).map((input) => [input.name, read(input)]);
  const body = {
    name: read(fields.name),
    encoding: read(fields.encoding),
    columns,
    streets,
    streets_of: streetsOf,
    guide: fields.guide.checked,
    currency: fields.currency.value || (hasPrices && fields.currency.dataset.usual) || undefined,
    tariff: hasPrices ? undefined : read(fields.tariff),
    taxi_prices: Object.fromEntries(prices),
    feeds: [],
    ...answers,
    positions: answers.positions?.(),
  };
  for (const input of [fields.places, fields.feeds, ...(streets === "file" ? [fields.extract] : [])]) {
    for (const file of input.files) {
      const { token, refusal } = await upload(file, showProgress);
      if (refusal) return { refusal: { ...refusal, field: input.name } };
      body[input.name] = input.multiple ? [...body.feeds, token] : token;
    }
  }
  return { body };
}

async function start(mayRetry = true) {
  const { body, refusal } = await order();
  if (!dialog.open) return false;
  if (refusal) return refusal;
  showProgress({});
  const answer = await lane.work("cities", { body }, showProgress, ask);
  // A city can be finished just as it is cancelled.
  if (answer.isLate && answer.name) await ask(`cities/${encodeURIComponent(answer.name)}/discard`, { body: {} });
  if (answer.isLate) return false;
  // A server that has been started again has lost the files, which are still chosen here.
  if (mayRetry && /no longer has this file/.test(answer.refusal?.message)) {
    abandonUploads()();
    return start(false);
  }
  if (answer.refusal) return answer.refusal;
  if (answer.name) {
    await listCities();
    openCity(answer.name).then(() => update({ city: state.city && { ...state.city, notes: answer.notes } }));
    return null;
  }
  if (answer.downloads) askAboutDownloads(answer);
  else {
    answers.positions = askAboutMatches(question, answer);
    $(".primary", dialog).textContent = "Confirm and start";
  }
  question.scrollIntoView({ block: "start" });
  return false;
}

onSubmit(dialog, () => (attempt = start().finally(() => showProgress(null))));

dialog.addEventListener("close", () => {
  if (form.ariaBusy) lane.cancel();
  closeMatches();
  const dropUploads = abandonUploads();
  attempt.then(dropUploads, dropUploads);
});
