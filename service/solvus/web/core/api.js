// Calls the public API. A request is plain data, so that it can also be written out as code:
// {path, method?, query?, json?, upload?}, where an upload is a File or pasted text.

import { currentKey, keyEvents } from "./key.js";

// Relative to this file, so that it holds under a proxy's prefix.
export const SERVICE = new URL("../../", import.meta.url);

/** A refusal by the service or by a field, in the form of the API's errors. */
export class Problem extends Error {
  constructor(body) {
    super(body.detail);
    Object.assign(this, { fields: [] }, body);
  }
}

export const fieldProblem = (loc, detail) => new Problem({ detail, fields: [{ loc, detail }] });

export const methodOf = (request) =>
  request.method ?? (request.json || request.upload ? "POST" : "GET");

export const withQuery = (request, query) => ({
  ...request,
  query: { ...request.query, ...query },
});

/** As the API reads a query: a list is a repeated key, and a member is `column.length`. */
function queryPairs(query = {}, prefix = "") {
  return Object.entries(query).flatMap(([name, value]) => {
    if (value === undefined || value === null) return [];
    if (typeof value === "object" && !Array.isArray(value))
      return queryPairs(value, `${prefix}${name}.`);
    return [value].flat().map((item) => [prefix + name, String(item)]);
  });
}

export function urlOf(request) {
  const url = new URL(request.path, SERVICE);
  url.search = new URLSearchParams(queryPairs(request.query));
  return url.href;
}

function bodyOf({ json, upload }) {
  if (!(upload instanceof File)) return upload ?? (json && JSON.stringify(json));
  const body = new FormData();
  body.append("file", upload);
  return body;
}

async function send(request, signal) {
  const key = request.key ?? currentKey();
  const headers = {
    ...(key && { "X-API-Key": key }),
    ...(request.json && { "Content-Type": "application/json" }),
    ...(request.once && { "Idempotency-Key": request.once }),
  };
  const options = { method: methodOf(request), headers, body: bodyOf(request), signal };
  const response = await fetch(urlOf(request), options).catch(() => {
    const file = request.upload instanceof File ? " If the file has changed, choose it again." : "";
    throw new Problem({ code: "unreachable", detail: `Solvus could not be reached.${file}` });
  });
  if (response.ok) return response;
  if (response.status === 401) keyEvents.dispatchEvent(new Event("needed"));
  // A proxy's own errors are not in Solvus's form.
  const body = await response.json().catch(() => null);
  const detail = `The server answered with status ${response.status}.`;
  throw new Problem({ detail, status: response.status, ...(body?.code && body) });
}

export async function fetchJson(request, signal) {
  const response = await send(request, signal);
  return response.status === 204 ? null : response.json();
}

/** It has the name that the service gives it, if any. */
export async function fetchFile(request, signal) {
  const response = await send(request, signal);
  const [, name = ""] = response.headers.get("Content-Disposition")?.match(/filename="(.+?)"/) ?? [];
  const content = await response.blob();
  return new File([content], name, { type: content.type });
}

/** It is fetched, and not linked to, since an image's own request could not carry the key. */
export async function fetchImage(request, alt, signal) {
  const src = URL.createObjectURL(await fetchFile(request, signal));
  const image = Object.assign(new Image(), { src, alt });
  await image.decode().finally(() => URL.revokeObjectURL(src));
  return image;
}

const lists = new Map();

/** The list of what is built in, such as "models" or "examples". It is asked for once. */
export function builtInList(path) {
  if (!lists.has(path)) {
    const answer = fetchJson({ path });
    answer.catch(() => lists.delete(path));
    lists.set(path, answer);
  }
  return lists.get(path);
}

export const builtIn = async (path) => (await builtInList(path)).items;

/** Each model's description, by its name. */
export const modelsByName = async () =>
  new Map((await builtIn("models")).map((model) => [model.name, model]));
