// Shows the frames of drag_frames.py in the page's own cards and chart, and puts back what
// Streamlit drew. Should its markup change, `show` declines, and the page runs for each stop.

const CARD_PARTS = ["stMetricValue", "stMetricDeltaDescription"];

function textNode(card, part) {
  const holder = card.querySelector(`[data-testid=${part}]`);
  return holder && document.createTreeWalker(holder, NodeFilter.SHOW_TEXT).nextNode();
}

function cardWriter() {
  const drawn = new Map(); // Streamlit's text, for each node that now has a frame's
  const forget = (changes) => changes.forEach((change) => drawn.delete(change.target));
  const observer = new MutationObserver(forget);
  return {
    write(nodes, texts) {
      forget(observer.takeRecords());
      nodes.forEach((node, i) => {
        if (node.data === texts[i]) return;
        if (!drawn.has(node)) drawn.set(node, node.data);
        node.data = texts[i];
        observer.observe(node, { characterData: true });
      });
      observer.takeRecords(); // these writes are not Streamlit's
    },
    restore() {
      forget(observer.takeRecords());
      observer.disconnect();
      drawn.forEach((text, node) => (node.data = text));
      drawn.clear();
    },
  };
}

function chartWriter() {
  let last = null;
  const untouched = () => last?.plot.isConnected && last.plot.data === last.traces;
  return {
    write(plot, frame, parts) {
      const picture = [frame.axes, ...frame.traces].join();
      if (untouched() && last.parts === parts && last.picture === picture) return;
      const drawn = untouched() ? last.drawn : { data: plot.data, layout: plot.layout };
      const read = (place) => JSON.parse(parts[place]); // afresh, as Plotly writes into it
      const [traces, axes] = [frame.traces.map(read), read(frame.axes)];
      window.Plotly.react(plot, traces, { ...drawn.layout, ...axes });
      last = { plot, parts, picture, traces, drawn };
    },
    restore() {
      if (untouched()) window.Plotly.react(last.plot, last.drawn.data, last.drawn.layout);
      last = null;
    },
  };
}

function framePlayer() {
  const [cards, chart] = [cardWriter(), chartWriter()];
  return {
    given: null,
    // Returns whether the drag's stop is now on screen.
    show({ name, began }, label) {
      const current = this.given?.name === name && this.given.serial >= began;
      const frame = current && this.given.stops[label];
      if (!frame) return false;
      const plot = document.querySelector(`.st-key-${this.given.chart} .js-plotly-plot`);
      const nodes = [...document.querySelectorAll(".st-key-cards .stMetric")].flatMap((card) =>
        CARD_PARTS.map((part) => textNode(card, part)),
      );
      const texts = frame.cards.flat();
      if (!window.Plotly || !plot?.layout) return false;
      if (nodes.length !== texts.length || nodes.includes(null)) return false;
      document.body.toggleAttribute("data-showing-frame", true);
      cards.write(nodes, texts);
      chart.write(plot, frame, this.given.parts);
      return true;
    },
    restore() {
      document.body.removeAttribute("data-showing-frame");
      cards.restore();
      chart.restore();
    },
  };
}

export default function ({ data }) {
  (window.dragFrames ??= framePlayer()).given = data;
}
