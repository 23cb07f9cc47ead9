const ENTITIES = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
// eslint-disable-next-line no-control-regex -- S3 writes control characters as numeric references
const SPECIAL = /[&<>"\x00-\x1f]/g;

export function escapeXml(text) {
  return text.replace(SPECIAL, (char) => ENTITIES[char] ?? `&#x${char.charCodeAt(0).toString(16)};`);
}

/** One element for each defined field; an object gives nested elements. */
export function elements(fields) {
  let xml = '';
  for (const [name, value] of Object.entries(fields)) {
    if (value === undefined) continue;
    xml += `<${name}>${typeof value === 'object' ? elements(value) : escapeXml(String(value))}</${name}>`;
  }
  return xml;
}

export function xmlReply(root, content, { status = 200, namespace } = {}) {
  const attribute = namespace ? ` xmlns="${namespace}"` : '';
  return {
    status,
    headers: { 'content-type': 'application/xml' },
    body: `<?xml version="1.0" encoding="UTF-8"?>\n<${root}${attribute}>${content}</${root}>`,
  };
}
