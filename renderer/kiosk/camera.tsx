import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Camera as AnyCamera } from '../ui/camera.js';
import { codeIn } from '../ui/qr-reader.js';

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

/** Films while it is shown, and no longer, so that nobody is signed in by walking past. */
export function Camera({ onCode }: { onCode(code: string): void }): JSX.Element {
  return (
    <AnyCamera
      wanted={{ width: 1280, height: 720 }}
      read={codeIn}
      onCode={(code) => onCode(code.slice(0, 200))}
      otherwise="Type your code instead."
    />
  );
}
