/** The permissions of a pipeline, a warehouse, a pool or a dashboard, whose levels have other names than a job's. */
import type { AccessControl } from "../../../core/job/definition";
import { type Fields, fieldsOf, itemsOf, without } from "../../../core/json";
import type { Remarks } from "./remarks";

const JOB_LEVELS: Readonly<Record<string, string>> = {
  CAN_READ: "CAN_VIEW",
  CAN_VIEW: "CAN_VIEW",
  CAN_RUN: "CAN_MANAGE_RUN",
  CAN_USE: "CAN_MANAGE_RUN",
  CAN_ATTACH_TO: "CAN_MANAGE_RUN",
  CAN_MANAGE: "CAN_MANAGE",
  IS_OWNER: "IS_OWNER",
};

/** A level between two of those is left behind, since neither would be what was granted. */
export function permissionsOf(resource: string, { permissions }: Fields, remarks: Remarks): AccessControl[] {
  return itemsOf(permissions).flatMap((entry) => {
    const level = String(fieldsOf(entry).level);
    const principal = without(entry, "level");
    if (Object.hasOwn(JOB_LEVELS, level)) return { ...principal, permission_level: JOB_LEVELS[level] } as AccessControl;
    remarks.leaveBehind(`${resource}: ${level} for ${Object.values(principal).join(", ")}.`);
    return [];
  });
}
