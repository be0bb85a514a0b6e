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

const looks = ({ x, y, hovertext, ...style }) => JSON.stringify([style, x.length]);

// Moves the last traces' points and lines in place, where Plotly would draw the whole chart again.
// Returns false if they differ in more than their places, or Plotly's markup has changed.
function slideMarks(plot, before, marks) {
  const { xaxis, yaxis } = plot._fullLayout ?? {};
  if (!xaxis?.d2p || marks.map(looks).join() !== before.map(looks).join()) return false;
  return marks.every((mark, i) => {
    const index = plot.data.length - marks.length + i;
    const group = plot.querySelector(`.scatterlayer .trace${plot._fullData[index].uid}`);
    const places = mark.x.map((x, n) => `${xaxis.d2p(x)},${yaxis.d2p(mark.y[n])}`);
    const isLine = mark.mode === "lines";
    const shapes = group?.querySelectorAll(isLine ? ".js-line" : ".point");
    if (shapes?.length !== (isLine ? 1 : places.length)) return false;
    if (isLine) shapes[0].setAttribute("d", `M${places.join("L")}`);
    else shapes.forEach((point, n) => point.setAttribute("transform", `translate(${places[n]})`));
    Object.assign(plot.data[index], { x: mark.x, y: mark.y });
    return true;
  });
}

function chartWriter() {
  let last = null;
  const untouched = () => last?.plot.isConnected && last.plot.data === last.traces;
  const backdrop = (frame) => [frame.axes, ...frame.traces].join();
  return {
    write(plot, frame, parts) {
      const read = (place) => JSON.parse(parts[place]); // afresh, as Plotly writes into it
      if (untouched() && last.parts === parts && backdrop(last.frame) === backdrop(frame)) {
        const unmoved = last.frame.marks.join() === frame.marks.join();
        if (unmoved || slideMarks(plot, last.frame.marks.map(read), frame.marks.map(read))) {
          last.frame = frame;
          return;
        }
      }
      const drawn = untouched() ? last.drawn : { data: plot.data, layout: plot.layout };
      const traces = [...frame.traces, ...frame.marks].map(read);
      window.Plotly.react(plot, traces, { ...drawn.layout, ...read(frame.axes) });
      last = { plot, parts, frame, traces, drawn };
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
