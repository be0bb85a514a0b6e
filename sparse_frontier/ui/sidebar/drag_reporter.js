// Streamlit's sliders report only on release. This reports the one that is held as it moves.
// Should their markup change, it finds none, and they still report on release.
// Where `window.dragFrames` can show the stops, the server hears only where the pointer rests.

const SLIDER_KEY = /\bst-key-(\w+)_slider-\d+\b/;
const HELD_THUMB = '[class*="_slider-"] [data-dragging]';
const LOOK_EVERY_MS = 15;
const RESTING_AFTER_MS = 300;
const GIVE_UP_AFTER_MS = 3000; // on an answer to the last report

const label = (slider) => slider.querySelector("input[type=range]")?.getAttribute("aria-valuetext");
const pageIsBusy = () => document.querySelector('[data-test-script-state="running"]') !== null;
const since = (moment) => performance.now() - moment;

function watchSliders(reporter) {
  let held = null;
  let handBack = null;
  const isAnswered = (drag) => reporter.answered === drag.serial && !pageIsBusy();

  // One report at a time: the next would interrupt the page before it had drawn its chart.
  function look() {
    if (!held.slider.isConnected) return release();
    const stop = label(held.slider);
    if (stop !== held.stop) Object.assign(held, { stop, movedAt: performance.now() });
    const answered = isAnswered(held);
    const moved = stop !== held.label;
    if (answered && !moved) return window.dragFrames?.restore();
    if (window.dragFrames?.show(held, stop) && since(held.movedAt) < RESTING_AFTER_MS) return;
    const overdue = !answered && since(held.at) > GIVE_UP_AFTER_MS;
    if (moved ? !held.serial || answered || overdue : overdue && !pageIsBusy()) report(held, true);
  }

  function report(drag, stillHeld) {
    Object.assign(drag, { label: label(drag.slider), serial: Date.now(), at: performance.now() });
    reporter.send("drag", { name: drag.name, label: drag.label, serial: drag.serial, held: stillHeld });
  }

  function hold(element, unmoved) {
    const slider = element?.closest?.('[class*="_slider-"]');
    const name = slider?.className.match(SLIDER_KEY)?.[1];
    if (!name || held || !reporter.mount.isConnected) return;
    const timer = setInterval(look, LOOK_EVERY_MS);
    held = { slider, name, label: unmoved && label(slider), began: Date.now(), timer };
  }

  const press = (event) => event.button === 0 && hold(event.target, true);

  function release() {
    if (!held) return;
    const drag = held;
    held = null;
    clearInterval(drag.timer);
    if (drag.serial) setTimeout(() => finish(drag)); // once the thumb has come to rest
  }

  // The last frame stays until the page has run, so that older figures never flash up.
  function finish(drag) {
    report(drag, false);
    window.dragFrames?.show(drag, drag.label);
    clearInterval(handBack);
    handBack = setInterval(() => {
      const overdue = since(drag.at) > GIVE_UP_AFTER_MS && !pageIsBusy();
      if (held || !(isAnswered(drag) || overdue)) return;
      clearInterval(handBack);
      window.dragFrames?.restore();
    }, LOOK_EVERY_MS);
  }

  window.addEventListener("pointerdown", press, true);
  window.addEventListener("pointerup", release, true);
  window.addEventListener("pointercancel", release, true);
  // The sliders can load, and be grabbed, before this does.
  reporter.catchUp = () => hold(document.querySelector(HELD_THUMB), false);
}

// Called again whenever `data` changes or the component is mounted anew, neither of which may end
// a drag. So one watcher serves the tab for good, and reports through the latest mount.
export default function ({ data, parentElement, setStateValue }) {
  const latest = { mount: parentElement, answered: data.answered, send: setStateValue };
  if (window.dragReporter) Object.assign(window.dragReporter, latest);
  else watchSliders((window.dragReporter = latest));
  window.dragReporter.catchUp();
}
