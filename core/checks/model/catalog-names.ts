export const STAGE_WORD = /(?<![a-z])(dev|development|test|qa|uat|stg|staging|prd|prod|production)(?![a-z])/;

const stemOf = (name: string): string =>
  name
    .toLowerCase()
    .replace(STAGE_WORD, "")
    .replace(/^[_-]|[_-]$/g, "")
    .replace(/([_-])[_-]/, "$1");

const stageOf = (name: string): string | undefined => STAGE_WORD.exec(name.toLowerCase())?.[0];

/** Whether two names stand for one catalog in two stages. Production's often has no word for its stage. */
export const differByStage = (left: string, right: string): boolean =>
  stemOf(left) === stemOf(right) && stageOf(left) !== stageOf(right);
