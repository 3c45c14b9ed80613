const DAY_MS = 86_400_000;

function daysFromToday(time: number): number {
  const midnight = (at: number): number => new Date(at).setHours(0, 0, 0, 0);
  return Math.round((midnight(time) - midnight(Date.now())) / DAY_MS);
}

/** "14:05" or "2:05 PM", as the system prefers. */
export function clockTime(time: number): string {
  return new Date(time).toLocaleTimeString([], { hour: 'numeric', minute: '2-digit' });
}

/** "today at 14:05", "tomorrow at 9:00", "3 March 2027". */
export function dayAndTime(time: number): string {
  const day = ['yesterday', 'today', 'tomorrow'][daysFromToday(time) + 1];
  if (day) return `${day} at ${clockTime(time)}`;
  return new Date(time).toLocaleDateString('en-GB', { dateStyle: 'long' });
}
