import { BiffVersion, RecordId } from '../records.js';
import { Bytes } from './bytes.js';

/** The build and year of Excel 97, and that it last saved the file. Any later Excel then recalculates on opening. */
const SAVED_BY = [0x0dbb, 0x07cc, 0x0041, 0, 0x0006, 0];

/** Starts a substream with its BOF record (MS-XLS 2.4.21). */
export function beginSubstream(kind: number): Bytes {
  return new Bytes().record(RecordId.BOF, BiffVersion.Biff8, kind, ...SAVED_BY);
}
