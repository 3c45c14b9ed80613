import { contextBridge, ipcRenderer } from 'electron';
import { BRIDGE_NAME, type Bridge, CHANNELS } from './bridge.js';

const names: string[] = ipcRenderer.sendSync(CHANNELS.describe);

const bridge: Bridge = {
  onState(listener) {
    // The event stays here: through it the page could reach `ipcRenderer`.
    ipcRenderer.on(CHANNELS.state, (_event, state: unknown) => listener(state));
    ipcRenderer.send(CHANNELS.watch);
  },
  actions: Object.fromEntries(
    names.map((name) => [name, (input: unknown) => ipcRenderer.invoke(CHANNELS.act, name, input)]),
  ),
};

contextBridge.exposeInMainWorld(BRIDGE_NAME, bridge);
