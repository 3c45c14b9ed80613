import jsQR from 'jsqr';

/** The text of the QR code in a picture, if there is one. */
export function codeIn({ data, width, height }: ImageData): string | undefined {
  return jsQR.default(data, width, height)?.data || undefined;
}
