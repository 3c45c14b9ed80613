// A worker that looks for a QR code in each picture that it is sent.
import { codeIn } from '../renderer/ui/qr-reader.js';

addEventListener('message', ({ data }: MessageEvent<ImageData>) => postMessage(codeIn(data)));
