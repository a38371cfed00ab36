// Asking the server. Every answer is an object, which has a `refusal` if the request failed.

import { state, update } from "./store.js";

const PROGRESS_MS = 350;
const RETRY_MS = 700;
const HEARTBEAT_MS = 4000;
const OFFLINE = "Wayfare does not answer. Start it again, and then try once more.";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const newToken = () => crypto.getRandomValues(new Uint8Array(16)).reduce((text, byte) => text + byte.toString(16).padStart(2, "0"), "");

export async function ask(path, { query = {}, body } = {}) {
  const isJson = body !== undefined && !(body instanceof Blob);
  let answer;
  try {
    const reply = await fetch(`page/${path}?${new URLSearchParams(query)}`, {
      method: body === undefined ? "GET" : "POST",
      headers: isJson ? { "Content-Type": "application/json" } : {},
      body: isJson ? JSON.stringify(body) : body,
    });
    if (!reply.ok) answer = { refusal: { message: "Wayfare could not do this. Its terminal may say why." } };
    else if (reply.headers.has("Content-Disposition")) answer = { file: await reply.blob() };
    else answer = await reply.json();
  } catch {
    answer = { refusal: { message: OFFLINE }, isOffline: true };
  }
  if (state.isOffline !== Boolean(answer.isOffline)) update({ isOffline: !state.isOffline });
  return answer;
}

/** Like `ask`, but it waits for a server that has stopped. Only for what can be asked twice. */
export async function insist(path, request, isWanted = () => true) {
  for (;;) {
    const answer = await ask(path, request);
    if (!answer.isOffline || !isWanted()) return answer;
    await pause(RETRY_MS);
  }
}

/** Work that reports its progress. Each piece cancels the one before it. */
export class Lane {
  #tab = newToken();
  #turn = 0;

  /** An answer that newer work has overtaken `isLate`. */
  async work(path, { query = {}, body }, onProgress, send = insist) {
    const turn = ++this.#turn;
    let isWaiting = true;
    const isWanted = () => isWaiting && turn === this.#turn;
    const watch = async () => {
      await pause(PROGRESS_MS);
      const progress = isWanted() && (await ask("progress", { query: { tab: this.#tab } }));
      if (!isWanted()) return;
      if (!progress.refusal) onProgress(progress);
      watch();
    };
    if (onProgress) watch();
    const answer = await send(path, { query: { ...query, tab: this.#tab, turn }, body }, isWanted);
    isWaiting = false;
    return { ...answer, isLate: turn !== this.#turn };
  }

  cancel() {
    return this.work("cancel", { body: {} }, null, ask);
  }
}

export const progressText = ({ message, done, total }) =>
  message ? `${message}${total ? `: ${done} of ${total}` : "…"}` : "Working…";

export async function watchServer() {
  for (;;) {
    await pause(state.isOffline ? RETRY_MS : HEARTBEAT_MS);
    if (!document.hidden) await ask("progress", { query: { tab: "" } });
  }
}
