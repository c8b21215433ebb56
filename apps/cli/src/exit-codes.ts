export const EXIT = { pass: 0, checkFailed: 1, badInput: 2, labFailed: 3 } as const;
