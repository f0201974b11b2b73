/**
 * A stand-in for a Databricks workspace, on loopback. It keeps what it is sent, fills in the service's defaults, and
 * refuses what the service is known to refuse. It runs nothing.
 */
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { ApiError, type Routes } from "./api";
import { clusterRoutes } from "./clusters";
import { emptyContents, snapshotOf } from "./contents";
import { dashboardRoutes } from "./dashboards";
import type { Fault } from "./faults";
import { fileRoutes } from "./files";
import { jobRoutes } from "./jobs";
import { permissionRoutes } from "./permissions";
import { pipelineRoutes } from "./pipelines";
import { poolRoutes } from "./pools";
import { runService } from "./runs";
import { secretRoutes } from "./secrets";
import { TOKEN, tokenService } from "./tokens";
import { unityCatalogRoutes } from "./unity-catalog";
import { warehouseRoutes } from "./warehouses";

export { TOKEN };

const SERVICES = [
  jobRoutes,
  pipelineRoutes,
  fileRoutes,
  secretRoutes,
  permissionRoutes,
  unityCatalogRoutes,
  clusterRoutes,
  warehouseRoutes,
  poolRoutes,
  dashboardRoutes,
];

const servers: Server[] = [];
afterAll(() => {
  for (const server of servers) server.close().closeAllConnections();
});

function router(routes: Routes) {
  const patterns = Object.entries(routes).map(
    ([route, handle]) => [new RegExp(`^${route.replace(/:(\w+)/g, "(?<$1>[^/]+)")}$`), handle] as const,
  );
  return (call: string, input: object) => {
    for (const [pattern, handle] of patterns) {
      const match = pattern.exec(call);
      if (match) return handle({ input, path: { ...match.groups } }) ?? {};
    }
    throw new ApiError(400, "NOT_IMPLEMENTED", `The stand-in does not serve ${call}.`);
  };
}

/** A run's ids are too large for a number. Inside the stand-in they are text or a `bigint`, and on the wire numbers. */
const parse = (json: string) => JSON.parse(json.replace(/(?<=_id":)\d{17,}/g, '"$&"') || "{}");
const format = (body: object) =>
  JSON.stringify(body, (_, value) => (typeof value === "bigint" ? `${value}n` : value)).replace(/"(\d{17,})n"/g, "$1");

export async function startWorkspace() {
  const contents = emptyContents();
  const { routes: runRoutes, runs, clock } = runService(contents);
  const tokens = tokenService();
  const route = router(Object.assign({}, runRoutes, ...SERVICES.map((service) => service(contents))));
  /** Every call that could have changed something. */
  const writes: string[] = [];

  const requests: { call: string; authorization?: string }[] = [];
  const faults = new Map<string, Fault[]>();

  async function answer(request: IncomingMessage, url: URL, call: string): Promise<[status: number, body: object]> {
    try {
      if (call === "POST /oidc/v1/token") return tokens.grant(request.headers.authorization, await text(request));
      tokens.check(request.headers.authorization);
      if (request.method !== "GET") writes.push(call);
      const content = await text(request);
      const body = call.startsWith("PUT 2.0/fs/files/") ? { content } : parse(content);
      return [200, route(call, { ...Object.fromEntries(url.searchParams), ...body })];
    } catch (error) {
      // Even a fault of the stand-in's own is a 400: the provider retries a 500 for minutes.
      if (!(error instanceof ApiError)) return [400, { error_code: "STAND_IN_FAULT", message: (error as Error).stack }];
      return [error.status, { error_code: error.code, message: error.message }];
    }
  }

  const server = createServer(async (request, response) => {
    const url = new URL(request.url!, "http://127.0.0.1");
    const call = `${request.method} ${decodeURIComponent(url.pathname).replace("/api/", "")}`;
    requests.push({ call, authorization: request.headers.authorization });
    const fault = faults.get(call)?.shift();
    if (fault) return fault(response, () => answer(request, url, call));
    const [status, body] = await answer(request, url, call);
    response.writeHead(status, { "content-type": "application/json" }).end(format(body));
  });
  servers.push(server);
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    contents,
    writes,
    requests,
    runs,
    tokens,
    /** A notebook that sleeps goes on until `isSleeping` is cleared. */
    clock,
    /** The next calls of this kind meet these faults, one each. */
    fail: (call: string, ...next: Fault[]) => faults.set(call, next),
    /** Makes a call as somebody in the workspace would, such as `call("POST 2.2/jobs/create", settings)`. */
    call: route as (call: string, input: object) => any,
    snapshot: () => snapshotOf(contents),
  };
}

export type Workspace = Awaited<ReturnType<typeof startWorkspace>>;
