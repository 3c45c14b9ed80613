import jsQR from 'jsqr';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Notice } from '../ui/notice.js';

const LOOK_EVERY_MS = 120;
/** Enough for a badge at arm's length, and little work for a small computer. */
const WIDEST = 960;

/** Whether the computer has a camera, which may be plugged in at any time. */
export function useHasCamera(): boolean {
  const [found, setFound] = useState(false);
  useEffect(() => {
    const { mediaDevices } = navigator;
    const look = async (): Promise<void> =>
      setFound((await mediaDevices.enumerateDevices()).some(({ kind }) => kind === 'videoinput'));
    void look();
    mediaDevices.addEventListener('devicechange', look);
    return () => mediaDevices.removeEventListener('devicechange', look);
  }, []);
  return found;
}

function readCode(video: HTMLVideoElement, canvas: HTMLCanvasElement): string | undefined {
  if (video.videoWidth === 0) return undefined;
  const width = Math.min(WIDEST, video.videoWidth);
  const height = Math.round((width * video.videoHeight) / video.videoWidth);
  Object.assign(canvas, { width, height });
  const context = canvas.getContext('2d', { willReadFrequently: true })!;
  context.drawImage(video, 0, 0, width, height);
  return (
    jsQR.default(context.getImageData(0, 0, width, height).data, width, height)?.data || undefined
  );
}

/** Films while it is shown, and no longer, so that nobody is signed in by walking past. */
export function Camera({ onCode }: { onCode(code: string): void }): JSX.Element {
  const video = useRef<HTMLVideoElement>(null);
  const [failed, setFailed] = useState(false);
  useEffect(() => {
    const canvas = document.createElement('canvas');
    let timer: ReturnType<typeof setTimeout> | undefined;
    const look = (): void => {
      const code = video.current && readCode(video.current, canvas);
      if (code) onCode(code.slice(0, 200));
      else timer = setTimeout(look, LOOK_EVERY_MS);
    };
    const opening = navigator.mediaDevices.getUserMedia({ video: { width: 1280, height: 720 } });
    opening.then(
      (stream) => {
        if (!video.current) return;
        video.current.srcObject = stream;
        look();
      },
      () => setFailed(true),
    );
    return () => {
      clearTimeout(timer);
      opening.then(
        (stream) => {
          for (const track of stream.getTracks()) track.stop();
        },
        () => {},
      );
    };
  }, []);
  if (failed)
    return <Notice tone="error">The camera cannot be used. Type your code instead.</Notice>;
  return (
    <div class="viewfinder">
      <video ref={video} autoplay muted playsInline disablePictureInPicture />
    </div>
  );
}
