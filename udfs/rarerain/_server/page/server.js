// Asking the server.

export const address = (path, parameters) =>
  `${path}?${new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== null && value !== ""))}`;

let snapshot;

/** Numbers from two snapshots must never stand side by side. The address holds the view, so a reload loses nothing. */
function keepToOneSnapshot(response) {
  const served = response.headers.get("X-Rarerain-Snapshot");
  if (!served || served === (snapshot ??= served)) return null;
  sessionStorage.setItem("notice", "The store has changed, so this view has been worked out again.");
  location.reload();
  return new Promise(() => {});
}

export async function ask(path, parameters = {}) {
  // The page's own address may hold a password, which fetch refuses.
  const response = await fetch(new URL(address(`page/${path}`, parameters), location.origin + location.pathname));
  await keepToOneSnapshot(response);
  const body = await response.json().catch(() => ({ detail: `The server failed, with status ${response.status}.` }));
  if (!response.ok) throw new Error(body.detail[0].msg ?? body.detail);
  return body;
}

const latest = {};

/** Run a job that asks the server. It is dropped as soon as a newer one of the same name starts. */
export async function inTurn(name, job, onFailure) {
  const turn = (latest[name] = {});
  try {
    await job(async (...request) => {
      const answer = await ask(...request);
      if (latest[name] !== turn) throw turn;
      return answer;
    });
  } catch (error) {
    if (latest[name] === turn) onFailure(error);
  }
}
