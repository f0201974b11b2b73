/** Chooses the credentials that belong to a workspace, and keeps a token from them current. */
import { UserError } from "../core/errors";
import { suggestOrList } from "../core/suggest";
import { type Connection, Refusal } from "./connection";
import { isAzure, originOf } from "./host";
import { readProfiles } from "./profiles";
import { type Credentials, METHODS, type Method } from "./tokens";

export interface SignInOptions {
  readonly env: NodeJS.ProcessEnv;
  /** From `--profile`. */
  readonly profile?: string;
}

const VARIABLES = ["host", "auth_type", "token", "client_id", "client_secret"];
const RENEW_BEFORE_EXPIRY = 30_000;

const variableFor = (key: string): string => `DATABRICKS_${key.toUpperCase()}`;
const isFor = (host: string, { values }: Credentials): boolean => originOf(values.host ?? "") === host;

function fromEnvironment(env: NodeJS.ProcessEnv): Credentials {
  return { values: Object.fromEntries(VARIABLES.map((key) => [key, env[variableFor(key)] || undefined])) };
}

function namedProfile({ env, profile = env.DATABRICKS_CONFIG_PROFILE }: SignInOptions): Credentials | undefined {
  if (!profile) return undefined;
  const { file, exists, profiles } = readProfiles(env);
  const values = profiles.get(profile);
  if (values) return { values, profile };
  if (!exists) {
    throw new UserError(`There is no ${file}. To make it, run "databricks auth login --profile ${profile}".`);
  }
  throw new UserError(`${file} has no profile "${profile}".${suggestOrList(profile, profiles.keys())}`);
}

function profileFor(host: string, env: NodeJS.ProcessEnv): Credentials | undefined {
  const { file, profiles, defaultName } = readProfiles(env);
  const matching = [...profiles].map(([profile, values]) => ({ profile, values })).filter((each) => isFor(host, each));
  const preferred = matching.find(({ profile }) => profile === defaultName);
  if (preferred || matching.length < 2) return preferred ?? matching[0];
  const names = matching.map(({ profile }) => profile).join(", ");
  throw new UserError(`${file} has several profiles for ${host}: ${names}. Choose one with --profile.`);
}

/** The workspace that the user's own settings name, for when nothing else does. */
export function configuredHost(options: SignInOptions): string | undefined {
  return (namedProfile(options) ?? fromEnvironment(options.env)).values.host;
}

/** Credentials that name another host are never chosen. */
function chooseCredentials(host: string, options: SignInOptions): Credentials & { readonly passedOver?: string } {
  const named = namedProfile(options);
  if (named) {
    if (isFor(host, named)) return named;
    const other = originOf(named.values.host ?? "") ?? "no host";
    throw new UserError(`The profile "${named.profile}" is for ${other}, and the job is in ${host}. Choose another.`);
  }
  const variables = fromEnvironment(options.env);
  const { host: otherHost, ...given } = variables.values;
  const areSet = Object.values(given).some(Boolean);
  if (areSet && (otherHost === undefined || isFor(host, variables))) return variables;

  const passedOver = areSet
    ? `DATABRICKS_HOST names another workspace, so the other DATABRICKS_* variables are not used. To use them, set it to ${host}.`
    : undefined;
  const found = profileFor(host, options.env) ?? (isAzure(host) ? { values: {} } : undefined);
  if (found) return { ...found, passedOver };
  const fix =
    "Set DATABRICKS_TOKEN, or DATABRICKS_CLIENT_ID and DATABRICKS_CLIENT_SECRET, or add a profile to ~/.databrickscfg.";
  throw new UserError(`There are no credentials for ${host}. ${passedOver ?? fix}`);
}

function impliedType(host: string, { values }: Credentials): string {
  if (values.token) return "pat";
  if (values.client_id || values.client_secret) return "oauth-m2m";
  if (values.azure_client_secret) return "azure-client-secret";
  return isAzure(host) ? "azure-cli" : "databricks-cli";
}

function chooseMethod(host: string, credentials: Credentials): Method {
  const { values, profile } = credentials;
  const place = (key: string): string => (profile ? `${key} in the profile "${profile}"` : variableFor(key));
  const type = values.auth_type || impliedType(host, credentials);
  const method = METHODS.get(type);
  if (method === undefined) {
    const known = [...METHODS.keys()].join(", ");
    throw new UserError(`Brickyard cannot sign in by "${type}". Set ${place("auth_type")} to one of: ${known}.`);
  }
  const missing = method.needs.filter((key) => !values[key]);
  if (missing.length > 0)
    throw new UserError(`To sign in with ${method.title}, set ${missing.map(place).join(" and ")}.`);
  return method;
}

export class SignIn {
  /** Set if the user may expect to sign in as someone else. */
  readonly warning?: string;
  private readonly credentials: Credentials;
  private readonly method: Method;
  private current?: Promise<{ value: string; expiresAt: number }>;

  constructor(
    private readonly connection: Connection,
    options: SignInOptions,
  ) {
    const { passedOver, ...credentials } = chooseCredentials(connection.host, options);
    this.credentials = credentials;
    this.method = chooseMethod(connection.host, credentials);
    this.warning = passedOver && `Signing in with ${this.description}. ${passedOver}`;
  }

  /** Such as `a token from the profile "dev"`. */
  get description(): string {
    const { profile } = this.credentials;
    if (profile) return `${this.method.title} from the profile "${profile}"`;
    const variables = this.method.needs.map(variableFor).join(" and ");
    return variables ? `${this.method.title} from ${variables}` : this.method.title;
  }

  /** Does `work`, and once more with a new token if the workspace turns the present one down. */
  async authorized<Result>(work: (token: () => Promise<string>) => Promise<Result>): Promise<Result> {
    for (let isRenewed = false; ; isRenewed = true) {
      try {
        return await work(() => this.token());
      } catch (error) {
        if (!(error instanceof Refusal) || ![401, 403].includes(error.status)) throw error;
        if (isRenewed)
          throw new Refusal(`${error.message}\nBrickyard signed in with ${this.description}.`, error.status);
        this.current = undefined;
      }
    }
  }

  private async token(): Promise<string> {
    const known = this.current;
    const isExpiring = known !== undefined && (await known).expiresAt - Date.now() < RENEW_BEFORE_EXPIRY;
    if (isExpiring && this.current === known) this.current = undefined;
    this.current ??= this.newToken();
    return (await this.current).value;
  }

  private async newToken(): Promise<{ value: string; expiresAt: number }> {
    const token = await this.method.getToken(this.credentials, this.connection);
    const value = typeof token.value === "string" ? token.value.trim() : "";
    // `fetch` would refuse anything else with an error that quotes it.
    if (!/^[!-~]+$/.test(value)) throw new UserError(`Signing in with ${this.description} gave no usable token.`, 1);
    this.connection.hide(value);
    return { value, expiresAt: token.expiresAt || Number.POSITIVE_INFINITY };
  }
}
