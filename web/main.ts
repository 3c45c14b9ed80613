// The phone's page: the app's own screens, over a device in a worker.
import './bridge.js';
import '../renderer/app/main.js';
import './phone.css';

// A browser refuses this under a certificate that it does not trust. The page then needs its server.
navigator.serviceWorker?.register('service-worker.js', { updateViaCache: 'all' }).catch(() => {});
