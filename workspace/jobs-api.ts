/** The calls of Jobs API 2.2 that start and follow a run. Each can be retried without doing anything twice. */
import { randomUUID } from "node:crypto";
import * as v from "valibot";
import { UserError } from "../core/errors";
import type { JobSettings } from "../core/job/settings";
import { Connection, type ConnectionOptions, type Request } from "./connection";
import { workspaceHost } from "./host";
import { formatJson } from "./json";
import type { ParameterFields } from "./parameters";
import {
  type ApiOutput,
  type ApiRun,
  jobReply,
  outputReply,
  repairReply,
  runListReply,
  runNowReply,
  runReply,
} from "./replies";
import { SignIn, type SignInOptions } from "./sign-in";

export const repairsOf = (run: ApiRun): ApiRun["repair_history"] =>
  run.repair_history.filter(({ type }) => type === "REPAIR");

export class JobsApi {
  readonly host: string;
  readonly signIn: SignIn;
  private readonly connection: Connection;

  constructor(address: string, options: ConnectionOptions & SignInOptions) {
    this.host = workspaceHost(address);
    this.connection = new Connection(this.host, options);
    this.signIn = new SignIn(this.connection, options);
  }

  /** The name, tasks and parameters of the job as it is deployed. */
  async job(jobId: string): Promise<JobSettings> {
    const pages = (await this.pages("get", { job_id: jobId }, jobReply)).map(({ settings }) => settings);
    return {
      name: pages[0]?.name,
      tasks: pages.flatMap(({ tasks }) => tasks) as JobSettings["tasks"],
      parameters: pages.flatMap(({ parameters }) => parameters),
    };
  }

  async run(runId: string): Promise<ApiRun> {
    const query = { run_id: runId, include_history: "true", include_resolved_values: "true" };
    const pages = await this.pages("runs/get", query, runReply);
    return {
      ...pages[0],
      tasks: pages.flatMap(({ tasks }) => tasks),
      iterations: pages.flatMap(({ iterations }) => iterations),
      job_parameters: pages.flatMap(({ job_parameters }) => job_parameters),
      repair_history: pages.flatMap(({ repair_history }) => repair_history),
    };
  }

  async latestRunId(jobId: string): Promise<string | undefined> {
    const { runs } = await this.call(`runs/list?job_id=${jobId}`, runListReply);
    return runs.sort((one, other) => other.start_time - one.start_time)[0]?.run_id;
  }

  output(taskRunId: string): Promise<ApiOutput> {
    return this.call(`runs/get-output?run_id=${taskRunId}`, outputReply);
  }

  /** Gives the run's id. The service starts one run for a token, however often it is sent. */
  async runNow(jobId: string, fields: ParameterFields & { readonly only?: readonly string[] }): Promise<string> {
    const body = formatJson({ job_id: BigInt(jobId), idempotency_token: randomUUID(), ...fields });
    return (await this.call("run-now", runNowReply, { body })).run_id;
  }

  /** Gives the repair's id. This call takes no idempotency token, so the run's history tells whether it arrived. */
  async repair(run: ApiRun, fields: ParameterFields): Promise<string> {
    const latest = repairsOf(run).at(-1)?.id;
    const body = formatJson({
      run_id: BigInt(run.run_id),
      latest_repair_id: latest && BigInt(latest),
      rerun_all_failed_tasks: true,
      rerun_dependent_tasks: true,
      ...fields,
    });
    const recover = async () => {
      const repair_id = repairsOf(await this.run(run.run_id)).at(-1)?.id;
      return repair_id === latest ? undefined : { repair_id };
    };
    return (await this.call("runs/repair", repairReply, { body, recover })).repair_id;
  }

  /** Returns before the run has stopped. */
  async cancel(runId: string): Promise<void> {
    await this.call("runs/cancel", v.unknown(), { body: formatJson({ run_id: BigInt(runId) }) });
  }

  private async pages<Page extends { next_page_token?: string }>(
    name: string,
    query: Record<string, string>,
    schema: v.GenericSchema<unknown, Page>,
  ): Promise<[Page, ...Page[]]> {
    const get = (more = {}) => this.call(`${name}?${new URLSearchParams({ ...query, ...more })}`, schema);
    const pages: [Page, ...Page[]] = [await get()];
    for (const { next_page_token } of pages)
      if (next_page_token) pages.push(await get({ page_token: next_page_token }));
    return pages;
  }

  private async call<Reply>(
    name: string,
    schema: v.GenericSchema<unknown, Reply>,
    request: Pick<Request, "body" | "recover"> = {},
  ): Promise<Reply> {
    const path = `/api/2.2/jobs/${name}`;
    const reply = await this.signIn.authorized((token) =>
      this.connection.send({
        ...request,
        path,
        headers: async () => ({ authorization: `Bearer ${await token()}`, "content-type": "application/json" }),
      }),
    );
    const read = v.safeParse(schema, this.connection.redact(reply));
    if (read.success) return read.output;
    const [issue] = read.issues;
    throw new UserError(
      `${this.host} gave an unexpected reply to ${path}: ${v.getDotPath(issue)}: ${issue.message}.`,
      1,
    );
  }
}
