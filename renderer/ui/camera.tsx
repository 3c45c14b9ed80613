import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Notice } from './notice.js';

const LOOK_EVERY_MS = 120;
/** Enough for a code at arm's length, and little work for a small computer. */
const LONGEST_SIDE = 960;

function pictureOf(video: HTMLVideoElement, canvas: HTMLCanvasElement): ImageData | undefined {
  const { videoWidth, videoHeight } = video;
  if (videoWidth === 0) return undefined;
  const scale = Math.min(1, LONGEST_SIDE / Math.max(videoWidth, videoHeight));
  const [width, height] = [Math.round(scale * videoWidth), Math.round(scale * videoHeight)];
  Object.assign(canvas, { width, height });
  const context = canvas.getContext('2d', { willReadFrequently: true })!;
  context.drawImage(video, 0, 0, width, height);
  return context.getImageData(0, 0, width, height);
}

interface CameraProps {
  wanted: MediaTrackConstraints;
  read(picture: ImageData): string | undefined | Promise<string | undefined>;
  /** Called once for a code, however long it stays in view. */
  onCode(code: string): void;
  /** What to do if there is no camera to be had. */
  otherwise: string;
}

/** Looks for QR codes. It films while it is shown, and no longer. */
export function Camera({ wanted, read, onCode, otherwise }: CameraProps): JSX.Element {
  const video = useRef<HTMLVideoElement>(null);
  const [failed, setFailed] = useState(false);
  useEffect(() => {
    const canvas = document.createElement('canvas');
    let last: string | undefined;
    const look = async (): Promise<void> => {
      const picture = video.current && pictureOf(video.current, canvas);
      const code = picture && (await read(picture));
      if (!video.current) return;
      if (code && code !== last) onCode(code);
      last = code || last;
      setTimeout(look, LOOK_EVERY_MS);
    };
    const opening = navigator.mediaDevices.getUserMedia({ video: wanted });
    opening.then(
      (stream) => {
        if (!video.current) return;
        video.current.srcObject = stream;
        void look();
      },
      () => setFailed(true),
    );
    return () => {
      opening.then(
        (stream) => {
          for (const track of stream.getTracks()) track.stop();
        },
        () => {},
      );
    };
  }, []);
  if (failed) return <Notice tone="error">The camera cannot be used. {otherwise}</Notice>;
  return (
    <div class="viewfinder">
      <video ref={video} autoplay muted playsInline disablePictureInPicture />
    </div>
  );
}
