// These functions undo the packing of map_data.go, map_grid.go and map_backdrop.go.

// The cell of a pixel that is no part of the area.
const outside = -2;

function unpack({ count, least, width, bits }, decode) {
  const bytes = atob(bits), values = new Float64Array(count), span = 2 ** width;
  let waiting = 0, filled = 1, next = 0;
  for (let i = 0; i < count; i++) {
    for (; filled < span; filled *= 256) waiting += bytes.charCodeAt(next++) * filled;
    const rest = Math.floor(waiting / span);
    values[i] = decode(least + waiting - rest * span);
    waiting = rest;
    filled /= span;
  }
  return values;
}

function unpackGrid(packed, width, count, decode) {
  const bytes = atob(packed), codes = new Float64Array(count);
  let place = 0;
  const bit = () => bytes.charCodeAt(place >> 3) >> (7 - (place++ & 7)) & 1;
  const read = () => {
    let zeros = 0, number = 1;
    while (place < 8 * bytes.length && !bit()) zeros++;
    while (zeros-- > 0) number = 2 * number + bit();
    return number;
  };
  for (let i = 0, run = read() - 1; i < count; i++) {
    const west = codes[i - 1], north = codes[i - width];
    if (i < width || i % width === 0) codes[i] = north ?? west ?? 0;
    else codes[i] = Math.min(Math.max(west + north - codes[i - width - 1], Math.min(west, north)), Math.max(west, north));
    if (run-- > 0) continue;
    const miss = read();
    codes[i] += miss % 2 ? -(miss + 1) / 2 : miss / 2;
    run = read() - 1;
  }
  return codes.map(decode);
}

const dBmOrNone = code => code === 0 ? NaN : code / 10;

const decoders = {
  cell: code => code,
  mbps(code) {
    const digits = code & 1023, exponent = (code >> 10) - 2;
    return exponent < 0 ? digits / 10 ** -exponent : digits * 10 ** exponent;
  },
  sinr: code => code / 10,
  signal: dBmOrNone,
  rsrp: dBmOrNone,
  chance: code => code,
};

const unpackService = packed => Object.fromEntries(Object.entries(packed).map(([quantity, values]) => [quantity, unpack(values, decoders[quantity])]));

// unpackFloor leaves each layer packed until it is first asked for.
function unpackFloor({ width, height }, packed) {
  const service = {};
  for (const [quantity, grid] of Object.entries(packed)) {
    let values;
    Object.defineProperty(service, quantity, { get: () => values ??= unpackGrid(grid, width, width * height, decoders[quantity.split('/')[0]]) });
  }
  return service;
}

// unpackLines gives each line its corners and the box around them.
function unpackLines(packed, metres) {
  const allX = unpack(packed.x, metres), allY = unpack(packed.y, metres);
  const least = values => values.reduce((a, b) => Math.min(a, b)), most = values => values.reduce((a, b) => Math.max(a, b));
  let end = 0;
  return Array.from(unpack(packed.counts, count => count), count => {
    const x = allX.subarray(end, end + count), y = allY.subarray(end, end += count);
    return { x, y, west: least(x), east: most(x), south: least(y), north: most(y) };
  });
}

function unpackMap(data) {
  const { users, ground } = data, metres = steps => steps * users.step;
  Object.assign(users, {
    x: unpack(users.x, metres), y: unpack(users.y, metres), floors: unpack(users.floors, floor => floor), rules: users.rules.map(unpackService),
  });
  if (ground) ground.floors = new Map(ground.floors.map(({ floor, service }) => [floor, unpackFloor(ground, service)]));
  for (const walls of data.walls) walls.lines = unpackLines(walls.lines, metres);
  data.footprints = unpackLines(data.footprints, metres);
  return data;
}

// latLonOf gives the degrees of a place on the map, which is azimuthal equidistant about its centre.
function latLonOf({ origin, centre }, x, y) {
  const { sin, cos, asin, atan2, hypot } = Math, earthRadiusM = 6371000, radian = 180 / Math.PI;
  const east = origin[0] + x, north = origin[1] + y, arc = hypot(east, north) / earthRadiusM, bearing = atan2(east, north), from = centre[0] / radian;
  const latitude = asin(sin(from) * cos(arc) + cos(from) * sin(arc) * cos(bearing));
  const turn = atan2(sin(bearing) * sin(arc), cos(from) * cos(arc) - sin(from) * sin(arc) * cos(bearing));
  return [latitude * radian, withinHalfTurn(centre[1] + turn * radian)];
}

const withinHalfTurn = degrees => degrees - 360 * Math.round(degrees / 360);
