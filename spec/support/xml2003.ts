const SPACE = 'urn:schemas-microsoft-com:office:spreadsheet';

/** An Excel 2003 XML workbook with one sheet, Data. `head` goes before the sheet, and `prolog` before the root. */
export function xml2003(rows: string, { head = '', prolog = '' } = {}): Buffer {
  const sheet = `<Worksheet ss:Name="Data"><Table>${rows}</Table></Worksheet>`;
  return Buffer.from(
    `<?xml version="1.0"?>${prolog}<Workbook xmlns="${SPACE}" xmlns:ss="${SPACE}">${head}${sheet}</Workbook>`,
  );
}
