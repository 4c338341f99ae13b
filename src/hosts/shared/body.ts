/** The body as text, or undefined as soon as it is known to be too long. Throws if it breaks off or is not UTF-8. */
export async function readBody(message: Request | Response, maxBytes: number): Promise<string | undefined> {
  if (Number(message.headers.get("content-length")) > maxBytes) return undefined;
  const reader = message.body?.getReader();
  if (!reader) return "";
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: false });
  let text = "";
  let bytes = 0;
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      bytes += chunk.value.byteLength;
      if (bytes > maxBytes) return undefined;
      text += decoder.decode(chunk.value, { stream: true });
    }
    return text + decoder.decode();
  } finally {
    // Not cancelled: on some hosts that closes the connection before the refusal is sent.
    reader.releaseLock();
  }
}
