// What the phone keeps, in the browser's IndexedDB.
import type { ProfileStorage } from '../client/storage.js';
import type { JsonStore } from '../device/app/settings.js';
import { wrapError } from '../protocol/errors.js';

const DATABASE = 'social-pal';
const FILES = 'files';

function outcomeOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Named values, each read and written whole. */
export class Storage {
  readonly profile: ProfileStorage = {
    place: 'this browser',
    read: async () => (await this.read<Uint8Array>('profile')) ?? null,
    write: (bytes) => this.write('profile', new Uint8Array(bytes)),
    remove: () => this.write('profile', undefined),
    checkWritable: () => this.write('probe', true),
  };

  read<T>(key: string): Promise<T | undefined> {
    return this.#use('readonly', (files) => files.get(key));
  }

  /** `undefined` deletes. @throws {SoPaLError} `cannot-write`. */
  async write(key: string, value: unknown): Promise<void> {
    await this.#use<unknown>(
      'readwrite',
      (files) => (value === undefined ? files.delete(key) : files.put(value, key)) as IDBRequest,
    );
  }

  /** Its writes finish later, so a failure goes to `onFailure`. */
  async json(key: string, onFailure: (error: unknown) => void): Promise<JsonStore> {
    let held = (await this.read<JsonStore['store']>(key)) ?? {};
    const save = (): void => void this.write(key, held).catch(onFailure);
    return {
      get store() {
        return held;
      },
      set store(value) {
        held = value;
        save();
      },
    };
  }

  /** Opens the database for each use, as Safari drops the connections of a tab that has slept. */
  async #use<T>(
    mode: IDBTransactionMode,
    act: (files: IDBObjectStore) => IDBRequest<T>,
  ): Promise<T> {
    try {
      const opening = indexedDB.open(DATABASE);
      opening.onupgradeneeded = () => opening.result.createObjectStore(FILES);
      const database = await outcomeOf(opening);
      const transaction = database.transaction(FILES, mode, { durability: 'strict' });
      const request = act(transaction.objectStore(FILES));
      database.close();
      return await new Promise((resolve, reject) => {
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = () => reject(transaction.error);
      });
    } catch (error) {
      throw wrapError('cannot-write', 'this browser’s storage is full or turned off', error);
    }
  }
}
