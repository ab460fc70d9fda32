export const cases = () => ({});
