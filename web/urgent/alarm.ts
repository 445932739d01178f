/** Three rising tones, as the start of each and its pitch. */
const TONES = [
  [0, 660],
  [0.25, 830],
  [0.5, 990],
];
const TONE = { seconds: 0.2, volume: 0.3 };

let audio: AudioContext | undefined;

/** A browser lets a page make sound only after someone has pressed something on it. */
export function unlockSoundOnFirstPress(): void {
  const unlock = (): void => {
    audio ??= new AudioContext();
    audio.resume();
  };
  for (const type of ["click", "keydown"]) addEventListener(type, unlock, { capture: true });
}

export function playAlarm(): void {
  if (!audio) return;
  for (const [after, frequency] of TONES) {
    const oscillator = new OscillatorNode(audio, { frequency });
    oscillator.connect(new GainNode(audio, { gain: TONE.volume })).connect(audio.destination);
    oscillator.start(audio.currentTime + after);
    oscillator.stop(audio.currentTime + after + TONE.seconds);
  }
}

/** "unsupported" where the browser has no notifications. */
export function notificationPermission(): NotificationPermission | "unsupported" {
  return "Notification" in window ? Notification.permission : "unsupported";
}

/** It may show on a locked screen, so it names no patient. */
export function showNotification(body: string): void {
  if (notificationPermission() !== "granted") return;
  try {
    const notification = new Notification("Steadybeat", { body, icon: "/icon.svg", requireInteraction: true });
    notification.addEventListener("click", () => {
      focus();
      location.hash = "#/alerts";
      notification.close();
    });
  } catch {
    // Chrome on Android allows notifications only from a service worker. The banner and the sound remain.
  }
}
