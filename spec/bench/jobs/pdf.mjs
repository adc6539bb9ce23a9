import { load } from '../sheetpipe.mjs';

export async function sheetpipe({ source, file }) {
  await (await load('pdf')).writePdf(source, file);
}
