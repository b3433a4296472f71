// Sends the page's requests from another origin, and reports what the browser lets it see.
addEventListener('message', async ({ source, data: { path, init }, ports: [reply] }) => {
  if (source !== parent) return;
  try {
    const response = await fetch(path, init);
    reply.postMessage({ status: response.status, headers: [...response.headers], body: await response.text() });
  } catch (error) {
    reply.postMessage({ error: error.message });
  }
});
