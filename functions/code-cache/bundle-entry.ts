// What the functions' bundle exports: the four functions, and the rehearsal that fills its code cache.
export * from '../index.ts';

export async function rehearse(): Promise<void> {
  await (await import('./rehearsal.ts')).rehearse();
}
