// Where a tab keeps the steps of each trip that it has opened, so that a reload loses nothing.

const PREFIX = "wayfare 1 ";
const MOST_STEPS_EACH_WAY = 30;

const nameOf = (city, trip) => PREFIX + JSON.stringify([city, trip]);

function entries() {
  try {
    return Object.entries(sessionStorage).filter(([name]) => name.startsWith(PREFIX)).map(([name, text]) => [name, JSON.parse(text)]);
  } catch {
    return [];
  }
}

export const takeDown = (city, trip) => entries().find(([name]) => name === nameOf(city, trip))?.[1];

export const hasUnsavedWork = () => entries().some(([, work]) => work.isUnsaved);

export function unsavedTripOf(city) {
  const names = entries().filter(([, work]) => work.isUnsaved).map(([name]) => JSON.parse(name.slice(PREFIX.length)));
  return names.find(([itsCity]) => itsCity === city)?.[1];
}

/** Of one trip or, without its name, of all the city's. */
export function clearShelf(city, trip) {
  for (const [name] of entries()) {
    const [itsCity, itsTrip] = JSON.parse(name.slice(PREFIX.length));
    if (itsCity === city && itsTrip === (trip ?? itsTrip)) sessionStorage.removeItem(name);
  }
}

/** Where room is short, saved trips go first, and then the steps furthest from the present one. */
export function shelve(city, trip, work) {
  for (let reach = MOST_STEPS_EACH_WAY; ; reach >>= 1) {
    const first = Math.max(work.at - reach, 0);
    const near = { ...work, steps: work.steps.slice(first, work.at + reach + 1), at: work.at - first };
    try {
      sessionStorage.setItem(nameOf(city, trip), JSON.stringify(near));
      return true;
    } catch {
      if (!reach) return false;
      for (const [name, other] of entries()) if (!other.isUnsaved) sessionStorage.removeItem(name);
    }
  }
}
