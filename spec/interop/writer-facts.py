"""Prints, as one flat JSON object, what a flat OpenDocument spreadsheet shows: writer-facts.py FILE.fods"""
import json
import re
import sys
import xml.etree.ElementTree as ET

root = ET.parse(sys.argv[1]).getroot()
for node in root.iter():
    node.tag = node.tag.split('}')[-1]
    node.attrib = {key.split('}')[-1]: value for key, value in node.attrib.items()}
styles = {node.get('name'): node for node in root.iter() if node.tag in ('style', 'page-layout', 'master-page')}
facts = {}
# Whether LibreOffice spells out a default depends on flags that have no effect on the look.
DEFAULTS = {'none', 'false', 'normal', 'auto', 'automatic', 'transparent', '0', '0in', 'protected', 'value-type',
            'no-wrap', 'ltr', 'page', '10pt', '#000000', 'Arial'}


def note(prefix, attributes, skip='^$'):
    facts.update({f'{prefix} {key}': value for key, value in attributes.items() if not re.search(skip, key)})


def look(name):
    """A style's properties, over those of its parents."""
    if name not in styles:
        return {}
    found = look(styles[name].get('parent-style-name'))
    for node in styles[name].iter():
        if node.tag.endswith('-properties'):
            found.update(node.attrib)
    return found


def text(node):
    return '\n'.join(''.join(p.itertext()) for p in node.findall('p'))


def repeated(nodes, attribute, limit):
    """Each node as often as it repeats, with its position."""
    at = 0
    for node in nodes:
        for _ in range(min(int(node.get(attribute, 1)), limit - at)):
            yield at, node
            at += 1


def note_cell(at, cell, column_style):
    style = look(cell.get('style-name', column_style))
    note(at, cell.attrib, 'style-name|repeated|validation-name')
    if text(cell) or cell.get('style-name'):
        facts[f'{at} unlocked'] = style.get('cell-protect') == 'none' or None
        style = {key: value for key, value in style.items() if value not in DEFAULTS}
        note(at, style, 'asian|complex|font-family|font-pitch|font-charset|language|country|window-font|print-content')
        facts[f'{at} text'] = text(cell) or None
    for link in cell.iter('a'):
        facts[f'{at} link'] = link.get('href')
    for comment in cell.iter('annotation'):
        facts[f'{at} comment'] = text(comment)
    for frame in cell.iter('frame'):
        facts[f'{at} image'] = [round(float(frame.get(side)[:-2]), 1) for side in ('x', 'y', 'width', 'height')]
    for rule in root.iter('content-validation'):
        if rule.get('name') == cell.get('content-validation-name'):
            facts[f'{at} validation'] = [rule.get('condition')] + [[part.get('title'), text(part)] for part in rule]


for table in root.iter('table'):
    name = table.get('name')
    note(name, table.attrib, 'style-name')
    note(name, look(table.get('style-name')))
    master = styles[styles[table.get('style-name')].get('master-page-name')]
    for node in styles[master.get('page-layout-name')].iter():
        note(f'{name} {node.tag}', node.attrib, '^name$')
    for part in ('header', 'footer'):
        facts[f'{name} {part}'] = [''.join(p.itertext()) for p in master.find(part).iter('p')]
    for group in ('header-rows', 'header-columns', 'row-group', 'column-group'):
        facts[f'{name} {group}'] = len(list(table.iter(f'table-{group}')))
    columns = dict(repeated(table.iter('table-column'), 'number-columns-repeated', 8))
    used = set()
    for r, row in repeated(table.iter('table-row'), 'number-rows-repeated', 20):
        style = look(row.get('style-name'))
        note(f'{name} row {r}', style, 'height' if style['use-optimal-row-height'] == 'true' else '^$')
        facts[f'{name} row {r} visibility'] = row.get('visibility')
        for c, cell in repeated(row, 'number-columns-repeated', 8):
            note_cell(f'{name}!{chr(65 + c)}{r + 1}', cell, columns[c].get('default-cell-style-name') if c in columns else None)
            if text(cell):
                used.add(c)
    for c in used:
        note(f'{name} column {c}', {**look(columns[c].get('style-name')), 'visibility': columns[c].get('visibility')})
    for rules in table.iter('conditional-format'):
        for i, node in enumerate(rules.iter()):
            at = f"{name} rule {rules.get('target-range-address')} {i} {node.tag}"
            note(at, node.attrib, 'style-name')
            note(at, {key: value for key, value in look(node.get('apply-style-name')).items() if key.endswith('color')})
for node in root.iter():
    if node.tag in ('named-range', 'database-range'):
        note(f"{node.tag} {node.get('name')}", node.attrib, 'base-cell')
    if node.tag == 'config-item-map-entry' and node.get('name'):
        items = {item.get('name'): item.text for item in node}
        note(f"{node.get('name')} view", {key: items[key] for key in items if re.search('Split(Mode|Pos)|Cursor|^ZoomValue', key)})
    if node.tag == 'config-item' and node.get('name') == 'ActiveTable':
        facts['active sheet'] = node.text
facts['title'] = root.find('meta').findtext('title')
print(json.dumps({key: value for key, value in facts.items() if value is not None}))
