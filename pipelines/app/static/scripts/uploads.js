// Sending the user's files to the server, each once, in pieces that keep within its limit.

import { ask, newToken } from "./server.js";

const PIECE_BYTES = 8_000_000;
let sent = new Map();

async function send(file, token, onProgress) {
  for (let offset = 0; offset < file.size || !offset; offset += PIECE_BYTES) {
    const megabytes = (bytes) => Math.round(bytes / 1e6);
    onProgress?.({ message: `Reading ${file.name}, MB`, done: megabytes(offset), total: megabytes(file.size) });
    const query = { filename: file.name.slice(-200), offset };
    const { refusal } = await ask(`uploads/${token}`, { query, body: file.slice(offset, offset + PIECE_BYTES) });
    if (refusal || sent.get(file)?.token !== token) {
      if (sent.get(file)?.token === token) sent.delete(file);
      drop(token);
      return { refusal: refusal ?? { message: "This was cancelled." } };
    }
  }
  return { token };
}

const drop = (token) => ask(`uploads/${token}/drop`, { body: {} });

/** Answers with the `token` by which the server knows the file, or with a `refusal`. */
export function upload(file, onProgress) {
  if (!sent.has(file)) {
    const token = newToken();
    sent.set(file, { token, done: send(file, token, onProgress) });
  }
  return sent.get(file).done;
}

/** Returns the function that has the server drop them, for when nothing reads them any more. */
export function abandonUploads() {
  const tokens = [...sent.values()].map(({ token }) => token);
  sent = new Map();
  return () => tokens.forEach(drop);
}
