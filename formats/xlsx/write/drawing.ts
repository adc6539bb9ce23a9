import { type Anchor, type SheetImage, type SheetLayout, spanAt } from '../../model/layout.js';
import { MAX_COLUMNS } from '../../model/limits.js';
import { DEFAULT_COLUMN_WIDTH, EMU_PER_PIXEL, widthToPixels } from '../../model/units.js';
import { element, RELATIONSHIPS_NAMESPACE } from './markup.js';

const DRAWING = 'http://schemas.openxmlformats.org/drawingml/2006';
export const DRAWING_NAMESPACES = {
  'xmlns:xdr': `${DRAWING}/spreadsheetDrawing`,
  'xmlns:a': `${DRAWING}/main`,
  'xmlns:r': RELATIONSHIPS_NAMESPACE,
};

function emu(pixels: number): number {
  return Math.round(pixels * EMU_PER_PIXEL);
}

/** Excel stops an offset at its cell's edge, so one that passes the edge moves to the column it reaches. */
function marker(name: string, { row, col, x, y }: Anchor, layout: SheetLayout): string {
  let [column, offset] = [col, x];
  for (; column < MAX_COLUMNS - 1; column++) {
    const span = spanAt(layout.columns, column);
    const width = span?.hidden ? 0 : widthToPixels(span?.width ?? layout.defaultColumnWidth ?? DEFAULT_COLUMN_WIDTH);
    if (offset <= width) break;
    offset -= width;
  }
  const across = `<xdr:col>${column}</xdr:col><xdr:colOff>${emu(offset)}</xdr:colOff>`;
  return `<xdr:${name}>${across}<xdr:row>${row}</xdr:row><xdr:rowOff>${emu(y)}</xdr:rowOff></xdr:${name}>`;
}

/** An anchored picture (ECMA-376 Part 1, 20.5.2.25). `id` is unique in its drawing; `link` leads to the image's part. */
export function pictureXml(image: SheetImage, layout: SheetLayout, id: number, link: string, namespaces = {}): string {
  const { from, extent, description } = image;
  const size = 'to' in extent ? undefined : { cx: emu(extent.width), cy: emu(extent.height) };
  const picture =
    `<xdr:pic><xdr:nvPicPr>${element('xdr:cNvPr', { id, name: `Picture ${id}`, descr: description })}` +
    '<xdr:cNvPicPr><a:picLocks noChangeAspect="1"/></xdr:cNvPicPr></xdr:nvPicPr>' +
    `<xdr:blipFill><a:blip r:embed="${link}"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill>` +
    `<xdr:spPr>${size ? `<a:xfrm><a:off x="0" y="0"/>${element('a:ext', size)}</a:xfrm>` : ''}` +
    '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></xdr:spPr></xdr:pic><xdr:clientData/>';
  const start = marker('from', from, layout);
  return 'to' in extent
    ? element(
        'xdr:twoCellAnchor',
        { ...namespaces, editAs: 'oneCell' },
        start + marker('to', extent.to, layout) + picture,
      )
    : element('xdr:oneCellAnchor', namespaces, start + element('xdr:ext', size) + picture);
}
