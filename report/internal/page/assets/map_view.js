// A MapView is the part of the ground that a canvas shows. Pointer and keys move it.
class MapView {
  zoom = 1;

  // onMove is called after each change. onPoint and onPick get a place on the canvas, or nothing to let go.
  constructor(canvas, size, { onMove, onPoint, onPick }) {
    Object.assign(this, { canvas, size, onMove, onPoint, onPick, x: size[0] / 2, y: size[1] / 2, width: 1, height: 1 });
    this.followPointers();
    canvas.addEventListener('keydown', event => this.press(event));
    canvas.addEventListener('focus', () => canvas.matches(':focus-visible') && this.pointAtCentre());
    canvas.addEventListener('blur', () => onPoint());
    canvas.addEventListener('dblclick', event => this.zoomBy(2, event.offsetX, event.offsetY));
    canvas.addEventListener('wheel', event => {
      // The wheel scrolls the page until the map is chosen. A touchpad's pinch comes with ctrlKey.
      if (!event.ctrlKey && document.activeElement !== canvas) return;
      event.preventDefault();
      this.zoomBy(2 ** -Math.max(-0.5, Math.min(event.deltaY * (event.deltaMode ? 0.1 : 0.01), 0.5)), event.offsetX, event.offsetY);
    }, { passive: false });
  }

  // scale is the canvas's CSS pixels to a metre, the same in both directions.
  get scale() { return this.zoom * Math.min(this.width / this.size[0], this.height / this.size[1]); }

  toCanvas(x, y) { return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 - (y - this.y) * this.scale]; }

  toGround(left, top) { return [this.x + (left - this.width / 2) / this.scale, this.y - (top - this.height / 2) / this.scale]; }

  shows(left, top, margin) { return left > -margin && left < this.width + margin && top > -margin && top < this.height + margin; }

  moveTo(x, y, zoom = this.zoom) {
    this.zoom = zoom;
    this.x = Math.max(0, Math.min(x, this.size[0]));
    this.y = Math.max(0, Math.min(y, this.size[1]));
    this.canvas.classList.toggle('zoomed', zoom > 1);
    this.onPoint();
    this.onMove();
  }

  showAll() { this.moveTo(this.size[0] / 2, this.size[1] / 2, 1); }

  moveBy(right, down) { this.moveTo(this.x - right / this.scale, this.y + down / this.scale); }

  get mostZoom() {
    const leastSpanM = 5;
    return Math.max(Math.max(...this.size) / leastSpanM, 4);
  }

  // showAround puts a place at the centre, with so many metres about it in view.
  showAround(x, y, reachM) {
    const zoom = this.zoom * Math.min(this.width, this.height) / 2 / reachM / this.scale;
    if (zoom <= 1) this.showAll();
    else this.moveTo(x, y, Math.min(zoom, this.mostZoom));
  }

  // zoomBy keeps the ground under one place on the canvas where it is.
  zoomBy(factor, left = this.width / 2, top = this.height / 2) {
    const zoom = Math.min(this.zoom * factor, this.mostZoom);
    if (zoom <= 1) return this.showAll();
    const [x, y] = this.toGround(left, top), kept = this.zoom / zoom;
    this.moveTo(x + (this.x - x) * kept, y + (this.y - y) * kept, zoom);
  }

  pointAtCentre() { this.onPoint(this.width / 2, this.height / 2, true); }

  press(event) {
    const step = event.shiftKey ? 100 : 16;
    const action = {
      ArrowLeft: () => this.moveBy(step, 0), ArrowRight: () => this.moveBy(-step, 0),
      ArrowUp: () => this.moveBy(0, step), ArrowDown: () => this.moveBy(0, -step),
      '+': () => this.zoomBy(2), '=': () => this.zoomBy(2), '-': () => this.zoomBy(0.5), 0: () => this.showAll(),
      Enter: () => this.onPick(this.width / 2, this.height / 2),
    }[event.key];
    if (event.key === 'Escape') this.onPick();
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
    this.pointAtCentre();
  }

  followPointers() {
    const { canvas } = this, held = new Map(), tapPixels = 5;
    let travelled = 0;
    canvas.addEventListener('pointerdown', event => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      held.set(event.pointerId, [event.offsetX, event.offsetY]);
      travelled = held.size > 1 ? Infinity : 0;
    });
    canvas.addEventListener('pointermove', event => {
      const from = held.get(event.pointerId), to = [event.offsetX, event.offsetY];
      if (!from) return this.onPoint(...to);
      travelled += Math.hypot(to[0] - from[0], to[1] - from[1]);
      held.set(event.pointerId, to);
      if (travelled < tapPixels) return;
      canvas.classList.add('dragged');
      const other = [...held.values()].find(place => place !== to);
      if (!other) return this.moveBy(to[0] - from[0], to[1] - from[1]);
      const reach = place => Math.max(Math.hypot(place[0] - other[0], place[1] - other[1]), 1);
      this.zoomBy(reach(to) / reach(from), ...other);
    });
    for (const type of ['pointerup', 'pointercancel']) {
      canvas.addEventListener(type, event => {
        held.delete(event.pointerId);
        canvas.classList.remove('dragged');
        if (type === 'pointerup' && travelled < tapPixels) this.onPoint(event.offsetX, event.offsetY);
      });
    }
    canvas.addEventListener('click', event => event.detail === 1 && travelled < tapPixels && this.onPick(event.offsetX, event.offsetY));
    canvas.addEventListener('pointerleave', event => event.pointerType === 'mouse' && this.onPoint());
  }
}
