// browser_script.py defines `given`. Streamlit drops a script in which anything looks like a tag.

const secure = location.protocol === "https:" ? "; Secure" : "";
// A proxy may serve the app below any path, which only the browser knows.
const root = location.pathname.replace(new RegExp(`/(${given.pages.join("|")})?/?$`), "") || "/";
document.cookie = `${given.cookie}; Path=${root}; SameSite=Strict${secure}`;

// Streamlit adds a step to the history whenever the settings are written to the address. Back
// would then land on the page that it left.
function stepByPages() {
  const push = history.pushState.bind(history);
  history.pushState = (state, title, address) => {
    const samePage = new URL(address, location.href).pathname === location.pathname;
    return samePage ? history.replaceState(state, title, address) : push(state, title, address);
  };
}

// Streamlit discards a query of over 1,000 parameters before the app sees it.
async function packOverlongLink() {
  const address = new URL(performance.getEntriesByType("navigation")[0].name);
  const query = address.search.slice(1);
  if (query.split("&").length > 1000) {
    const stream = new Blob([query]).stream().pipeThrough(new CompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
    const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    address.search = new URLSearchParams({ [given.packed]: text });
    location.replace(address);
  }
}

if (!window.sparseFrontierStarted) {
  window.sparseFrontierStarted = true;
  stepByPages();
  packOverlongLink();
}
