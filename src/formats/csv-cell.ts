// Escapes text for the CSV files that we write.

/** Quotes text where CSV requires it. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function csvCell(text: string): string {
  const plain = /^[\s]*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(plain) ? `"${plain.replaceAll('"', '""')}"` : plain;
}
