import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join, posix, resolve } from "node:path";
import type { File as VolumeFile } from "@cdktf/provider-databricks/lib/file";
import type { WorkspaceFile } from "@cdktf/provider-databricks/lib/workspace-file";
import { Construct } from "constructs";
import { UserError } from "../../core/errors";
import { expandGlob } from "../../core/glob";
import { sha256 } from "../../core/sha256";
import { Volume } from "../catalog/volume";
import { Environment } from "../environment/environment";
import { MAX_BYTES } from "../notebooks/read-folder";
import { onSynthesis } from "../stack/hooks";
import { binding } from "../terraform/cdk";
import { check } from "../validation/check";
import { fromRoot } from "../validation/location";
import { madeBy, matching, oneOf, optional, props, resourceKey } from "../validation/schemas";

export interface LibraryFileProps {
  /** The JAR or wheel, from the app's folder. A pattern with `*` must match just one file. */
  readonly source: string;
  /** A volume, or the path of a folder in one. @default None: it goes to the workspace, and must be at most 10 MB. */
  readonly volume?: Volume | string;
}

const libraryFileProps = props<LibraryFileProps>({
  source: matching(/\.(jar|whl)$/, "the path of a .jar or a .whl file"),
  volume: optional(
    oneOf(
      [madeBy(Volume, "schema.volume"), matching(/^\/Volumes\/./, "a path in /Volumes")],
      "a volume, or a path in /Volumes",
    ),
  ),
});

/** A JAR or a wheel that something else builds or downloads. List it as a library, or a wheel as a dependency. */
export class LibraryFile extends Construct {
  readonly resource: WorkspaceFile | VolumeFile;
  /** Where a cluster reads it. */
  readonly path: string;
  private readonly env = Environment.of(this);

  constructor(
    scope: Construct,
    private readonly key: string,
    props: LibraryFileProps,
  ) {
    check("The key of a library", resourceKey, key);
    check(`The library ${key}`, libraryFileProps, props);
    super(scope, `library-${key}`);
    const { root, notebooks, stackContext } = this.env;
    const { volume } = props;
    const source = fromRoot(root, resolve(root, props.source));
    const file = this.find(source);
    const inside = (file ?? source).replace(/^(\.\.\/)+/, "");
    // Environments may share a volume, and one must not replace or delete another's file.
    const folder = volume ? posix.join(pathOf(volume), posix.basename(notebooks.root)) : notebooks.root;
    const path = posix.join(folder, inside);
    this.path = volume ? path : notebooks.filePath(inside);
    const hash = file && this.hashOf(file, path, volume !== undefined);

    // From the stack's folder, where Terraform runs. With the hash, a review and a release see that the file changed.
    const copy = `libraries/${key}/${hash?.slice(0, 12) ?? "absent"}`;
    const parent = volume instanceof Volume ? volume : notebooks;
    const config = { path, source: copy, dependsOn: [parent.resource] };
    const Resource = volume
      ? binding<typeof VolumeFile>("databricks_file")
      : binding<typeof WorkspaceFile>("databricks_workspace_file");
    this.resource = stackContext.resources.declare<WorkspaceFile | VolumeFile, typeof config>(
      this,
      Resource,
      `library--${key}`,
      config,
      { beforeJobs: true },
    );

    if (file && hash) {
      onSynthesis(this, {
        build: ({ stack }) => replaceCopy(join(root, file), join(stack, copy)),
        describe: () => ({ files: [{ workspacePath: path, file, kind: "file", sha256: hash }] }),
      });
    } else {
      const message = `The library ${key} is not there yet. Build or download ${source} before you deploy.`;
      onSynthesis(this, {
        awaits: { setting: source, message },
        describe: () => ({ absentLibraries: [{ path: this.path, source }] }),
      });
    }
  }

  private find(source: string): string | undefined {
    const { root } = this.env;
    const statOf = (path: string) => statSync(join(root, path), { throwIfNoEntry: false });
    const list = (folder: string): string[] => (statOf(folder)?.isDirectory() ? readdirSync(join(root, folder)) : []);
    const matches = expandGlob(".", source, { list }).filter((path) => statOf(path)?.isFile());
    if (matches.length > 1)
      throw new UserError(`The library ${this.key} must be one file, and is ${matches.join(" or ")}. Keep just one.`);
    return matches[0];
  }

  private hashOf(file: string, path: string, isInVolume: boolean): string {
    const { root, notebooks } = this.env;
    const rival = notebooks.files.find(({ workspacePath }) => workspacePath === path);
    if (rival) throw new UserError(`${file} and ${rival.file} would both be ${path}. Remove ${rival.file}.`);
    const bytes = readFileSync(join(root, file));
    if (!isInVolume && bytes.length > MAX_BYTES)
      throw new UserError(`${file} is larger than the 10 MB that the workspace imports. Give the library a "volume".`);
    return sha256(bytes);
  }
}

const pathOf = (volume: Volume | string): string => (typeof volume === "string" ? volume : volume.path);

function replaceCopy(file: string, copy: string): void {
  rmSync(dirname(copy), { recursive: true, force: true });
  mkdirSync(dirname(copy), { recursive: true });
  copyFileSync(file, copy);
}
