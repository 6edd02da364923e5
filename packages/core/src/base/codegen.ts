/**
 * Whether this build can generate code. Write `CODEGEN && …` or `CODEGEN ? …`: the `no-codegen` build puts
 * `false` there, and so drops whatever only emitters reach.
 */
export const CODEGEN: boolean = true;
