import { useEffect, useRef, useState } from "preact/hooks";
import type { Status } from "../../tools/workbench/types.js";

const RETRY_MS = 1000;

export type Reply<View> = { view?: View; error?: string };

export async function post<View>(path: string, body: string): Promise<Reply<View>> {
  try {
    const response = await fetch(path, { method: "POST", headers: { "content-type": "application/json" }, body });
    const reply = await response.json();
    return response.ok ? { view: reply } : { error: reply.error };
  } catch {
    return { error: "The workbench gave no answer. See its terminal." };
  }
}

/** The reply to the latest request. Only one is under way at a time, so that quick typing builds up no queue. */
export function useReply<View>(path: string, request: object, revision: string): Reply<View> {
  const [reply, setReply] = useState<Reply<View>>({});
  const body = JSON.stringify({ ...request, revision });
  const line = useRef({ wanted: body, isBusy: false }).current;
  line.wanted = body;

  async function catchUp(): Promise<void> {
    line.isBusy = true;
    for (let sent = ""; sent !== line.wanted; ) {
      sent = line.wanted;
      setReply(await post<View>(path, sent));
    }
    line.isBusy = false;
  }

  useEffect(() => {
    if (!line.isBusy) catchUp();
  }, [body]);
  return reply;
}

/** The server holds each request until a file is saved. */
export function useStatus(): { status?: Status; isLost: boolean } {
  const [status, setStatus] = useState<Status>();
  const [isLost, setLost] = useState(false);

  async function follow(): Promise<void> {
    for (let seen = ""; ; ) {
      const news: Status | undefined = await fetch(`/status?seen=${seen}`)
        .then((response) => response.json())
        .catch(() => undefined);
      setLost(!news?.revision);
      if (!news?.revision) await new Promise((resume) => setTimeout(resume, RETRY_MS));
      else if (news.revision !== seen) setStatus(news);
      seen = news?.revision ?? "";
    }
  }

  useEffect(() => void follow(), []);
  return { status, isLost };
}
