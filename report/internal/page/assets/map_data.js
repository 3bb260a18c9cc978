// These functions undo the packing of map_data.go.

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
};

const unpackService = packed => Object.fromEntries(Object.entries(packed).map(([quantity, values]) => [quantity, unpack(values, decoders[quantity])]));

function unpackMap(data) {
  const { users, ground } = data, metres = steps => steps * users.step;
  Object.assign(users, {
    x: unpack(users.x, metres), y: unpack(users.y, metres), floors: unpack(users.floors, floor => floor), rules: users.rules.map(unpackService),
  });
  if (ground) ground.service = unpackService(ground.service);
  return data;
}
