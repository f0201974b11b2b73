import { posix } from "node:path";
import { ApiError, newNumber, type Routes } from "./api";
import type { Contents } from "./contents";

/** Folders, notebooks and plain files, and the files of volumes. */
export function fileRoutes({ files, volumeFiles }: Contents): Routes {
  const exists = (path: string) => path === "/" || files.has(path);
  function makeFolder(path: string): undefined {
    if (exists(path)) return;
    makeFolder(posix.dirname(path));
    files.create(path, { object_type: "DIRECTORY", object_id: newNumber(), permissions: [] });
  }
  return {
    "PUT 2.0/fs/files(?<file>/.+)": ({ path, input }) => void volumeFiles.set(path.file!, { text: input.content }),
    "HEAD 2.0/fs/files(?<file>/.+)": ({ path }) => void volumeFiles.find(path.file!),
    "DELETE 2.0/fs/files(?<file>/.+)": ({ path }) => volumeFiles.remove(path.file!),
    "POST 2.0/workspace/mkdirs": ({ input }) => makeFolder(input.path),
    "POST 2.0/workspace/import": ({ input: { path, format, language, content } }) => {
      const parent = posix.dirname(path);
      if (!exists(parent))
        throw new ApiError(404, "RESOURCE_DOES_NOT_EXIST", `The parent folder (${parent}) does not exist.`);
      const object_id = files.get(path)?.object_id ?? newNumber();
      const text = Buffer.from(content, "base64").toString();
      files.set(path, { object_type: format === "RAW" ? "FILE" : "NOTEBOOK", object_id, language, text });
      return { object_id };
    },
    "GET 2.0/workspace/get-status": ({ input: { path } }) => {
      const { object_type, object_id, language } = files.find(path);
      return { path, object_type, object_id, language };
    },
    "POST 2.0/workspace/delete": ({ input: { path, recursive } }) => {
      const inside = [...files.keys()].filter((other) => other.startsWith(`${path}/`));
      if (inside.length > 0 && !recursive) throw new ApiError(400, "DIRECTORY_NOT_EMPTY", `${path} is not empty.`);
      for (const other of inside) files.delete(other);
      return files.remove(path);
    },
  };
}
