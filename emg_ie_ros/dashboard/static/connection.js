// The link to the dashboard node: frames come over a WebSocket, and commands go by POST.

const RETRY_MS = 1000;
const SILENCE_MS = 2500;
const COMMAND_MS = 5000;

/** Call `onFrame` with each frame's news, and `onLost` when none comes. It reconnects by itself. */
export function connect(onFrame, onLost) {
  const socket = new WebSocket(`ws://${location.host}/live`);
  let watchdog;
  const ask = () => {
    if (socket.readyState !== WebSocket.OPEN) return;
    socket.send("next");
    watchdog = setTimeout(onLost, SILENCE_MS);
  };
  socket.onopen = ask;
  socket.onmessage = ({ data }) => {
    clearTimeout(watchdog);
    // A slow page asks less often, and a hidden one not at all.
    requestAnimationFrame(ask);
    onFrame(JSON.parse(data));
  };
  socket.onclose = () => {
    clearTimeout(watchdog);
    onLost();
    setTimeout(connect, RETRY_MS, onFrame, onLost);
  };
}

/** Resolves to why the command was refused, or to "" if it was not. */
export async function command(name, fields = {}) {
  try {
    const reply = await fetch(`commands/${name}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(fields),
      signal: AbortSignal.timeout(COMMAND_MS),
    });
    return (await reply.json()).message;
  } catch {
    return "the dashboard node did not answer";
  }
}
