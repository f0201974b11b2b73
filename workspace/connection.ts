/** HTTP to one workspace: retries, errors that can be read, and replies with no credential in them. */
import { setTimeout as sleep } from "node:timers/promises";
import { withoutCredentials } from "../core/credentials";
import { printable } from "../core/draw/terminal";
import { UserError } from "../core/errors";
import { at, isPlainObject, mapStrings } from "../core/json";
import { parseJson } from "./json";

export interface Request {
  readonly path: string;
  /** Asked for at each attempt, since a token can expire between two. */
  headers(): Promise<Record<string, string>>;
  /** With a body it is a POST. */
  readonly body?: string;
  /** For a request that is not idempotent: the reply that was lost, if the request took effect all the same. */
  recover?(): Promise<object | undefined>;
}

export interface ConnectionOptions {
  readonly signal: AbortSignal;
  readonly onRetry: (message: string) => void;
  /** How long one request is retried, in milliseconds. Default: 5 minutes. */
  readonly patience?: number;
  /** How long one attempt may take, in milliseconds. Default: 1 minute. */
  readonly timeout?: number;
}

/** The workspace answered, and said no. */
export class Refusal extends UserError {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message, 1);
  }

  /** The Jobs API answers 400, not 404, for most things that are not there. */
  get isMissing(): boolean {
    return this.status === 400 && /does(n't| not) exist/.test(this.message);
  }
}

/** The workspace gave no usable answer, so the request may or may not have taken effect. */
export class NoAnswer extends UserError {
  constructor(message: string) {
    super(message, 1);
  }
}

interface Setback {
  readonly reason: string;
  /** `throttled` is sure to have had no effect. `suspect` seldom passes, and gets only a few attempts. */
  readonly kind: "throttled" | "outage" | "suspect";
  readonly retryAfter?: number;
}

const NOT_IMPLEMENTED = 501;
const SUSPECT_ATTEMPTS = 3;
const FIRST_DELAY = 250;
const LONGEST_DELAY = 10_000;
/** Hiding a placeholder such as "dev", which emulators take, would garble every reply. */
const SHORTEST_SECRET = 8;

/** `Retry-After` is in seconds, or a date. */
function retryAfter(header: string | null): number | undefined {
  const wait = /^\d+$/.test(header ?? "") ? Number(header) * 1000 : Date.parse(header ?? "") - Date.now();
  return wait > 0 ? wait : undefined;
}

function backoff(attempt: number): number {
  return Math.min(FIRST_DELAY * 2 ** (attempt - 1), LONGEST_DELAY) * (1 + Math.random() / 4);
}

/** An error is JSON in the API's form or OAuth's, a proxy's web page, plain text, or empty. */
function explanation(text: string, json: unknown): string {
  const stated = ["message", "error_description", "error"].map((name) => at(json, name));
  const message = stated.find((value) => typeof value === "string");
  if (message !== undefined) return message;
  if (!/^\s*</.test(text)) return text.trim();
  const title = /<title>([^<]+)/i.exec(text)?.[1]?.trim();
  return title ? `a web page, "${title}"` : "a web page";
}

function networkCause(error: unknown): string {
  const { name, message, cause } = error as Error & { cause?: NodeJS.ErrnoException };
  return name === "TimeoutError" ? "timed out" : cause?.message || cause?.code || message;
}

export class Connection {
  private readonly secrets = new Set<string>();
  /** Until it has, a failure is more likely a wrong address than an outage. */
  private hasAnswered = false;

  constructor(
    readonly host: string,
    private readonly options: ConnectionOptions,
  ) {}

  /** Keeps this text out of every later error, and of all that passes through `redact`. */
  hide(secret: string): void {
    if (secret.length >= SHORTEST_SECRET) this.secrets.add(secret);
  }

  redact<Value>(value: Value): Value {
    const hidden = (text: string): string =>
      withoutCredentials([...this.secrets].reduce((rest, secret) => rest.replaceAll(secret, "(hidden)"), text));
    // A page token can look like a storage key, and must go back as it came.
    return mapStrings(value, (text, key) => (key === "next_page_token" ? text : hidden(text)));
  }

  async send(request: Request): Promise<object> {
    const { signal, onRetry, patience = 300_000 } = this.options;
    const deadline = Date.now() + patience;
    let [mayHaveArrived, reported] = [false, ""];
    const recovered = async () => (mayHaveArrived ? request.recover?.() : undefined);

    for (let attempt = 1; ; attempt++) {
      const outcome = await this.attempt(request);
      if ("reply" in outcome) return outcome.reply;
      if (outcome instanceof Refusal) {
        // It may be refused because an earlier attempt has only now taken effect.
        const reply = await recovered();
        if (reply) return reply;
        throw outcome;
      }
      mayHaveArrived ||= outcome.kind !== "throttled";
      const delay = outcome.retryAfter ?? backoff(attempt);
      const isHopeless = Date.now() + delay > deadline || (outcome.kind === "suspect" && attempt >= SUSPECT_ATTEMPTS);
      if (isHopeless) throw new NoAnswer(`${this.host} ${outcome.reason}.`);
      if (outcome.reason !== reported) onRetry(`The workspace ${outcome.reason}. Trying again…`);
      reported = outcome.reason;
      await sleep(delay, undefined, { signal });
      const reply = await recovered();
      if (reply) return reply;
    }
  }

  private async attempt({ path, headers, body }: Request): Promise<{ reply: object } | Refusal | Setback> {
    const { signal, timeout = 60_000 } = this.options;
    const init = { method: body === undefined ? "GET" : "POST", headers: await headers(), body };
    const expiry = new AbortController();
    const timer = setTimeout(() => expiry.abort(new DOMException("", "TimeoutError")), timeout);
    try {
      // A redirect is never followed: it would take the token somewhere else.
      const response = await fetch(this.host + path, {
        ...init,
        redirect: "manual",
        signal: AbortSignal.any([signal, expiry.signal]),
      });
      return this.read(response, await response.text());
    } catch (error) {
      signal.throwIfAborted();
      const reason = `did not answer (${this.redact(networkCause(error))})`;
      return { reason, kind: this.hasAnswered ? "outage" : "suspect" };
    } finally {
      clearTimeout(timer);
    }
  }

  private read({ ok, status, headers }: Response, text: string): { reply: object } | Refusal | Setback {
    const json = parseJson(text);
    if (ok && isPlainObject(json)) {
      this.hasAnswered = true;
      return { reply: json };
    }
    const said = printable(this.redact(explanation(text, json)))
      .slice(0, 500)
      .replace(/\.$/, "");
    const reason = `answered ${status}${said && `: ${said}`}`;
    const wait = retryAfter(headers.get("retry-after"));
    if (status === 429 || at(json, "error_code") === "REQUEST_LIMIT_EXCEEDED") {
      return { reason: "is limiting requests", kind: "throttled", retryAfter: wait };
    }
    if ([502, 503, 504].includes(status) || (ok && this.hasAnswered))
      return { reason, kind: "outage", retryAfter: wait };
    if (status >= 500 && status !== NOT_IMPLEMENTED) return { reason, kind: "suspect" };
    if (status >= 400) return new Refusal(`${this.host} ${reason}.`, status);
    return new Refusal(
      `${this.host} ${ok ? reason : "answered with a redirect"}, as a sign-in page or a proxy does. ` +
        "Check the URL, and that this network may reach the workspace.",
      status,
    );
  }
}
