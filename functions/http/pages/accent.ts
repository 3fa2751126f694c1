type Rgb = number[];

export const DEFAULT_ACCENT = "#4f46e5";

const WHITE = [255, 255, 255];
const BLACK = [0, 0, 0];
/** The darkest light and the lightest dark background that page.css puts a link on. */
const LIGHT_SURFACE = [244, 244, 246];
const DARK_SURFACE = [36, 36, 43];
/** WCAG's level AA for text. */
const MIN_CONTRAST = 4.5;

/** Black or white, whichever reads better on this colour. */
export function textColorOn(color: string): string {
  const rgb = parse(color);
  return format(contrast(rgb, WHITE) >= contrast(rgb, BLACK) ? WHITE : BLACK);
}

/** The variables that page.css takes its accent from. Any colour gives readable text. */
export function accentStyle(color: string): string {
  const variables = [
    `--accent:${color}`,
    `--on-accent:${textColorOn(color)}`,
    `--accent-on-light:${readableOn(LIGHT_SURFACE, parse(color), BLACK)}`,
    `--accent-on-dark:${readableOn(DARK_SURFACE, parse(color), WHITE)}`,
  ];
  return `:root{${variables.join(";")}}`;
}

function readableOn(surface: Rgb, color: Rgb, toward: Rgb): string {
  let shade = color;
  while (contrast(shade, surface) < MIN_CONTRAST) {
    shade = shade.map((channel, index) => Math.round(0.9 * channel + 0.1 * (toward[index] ?? 0)));
  }
  return format(shade);
}

function contrast(left: Rgb, right: Rgb): number {
  const ratio = (luminance(left) + 0.05) / (luminance(right) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

function luminance(color: Rgb): number {
  const [red = 0, green = 0, blue = 0] = color.map((channel) => {
    const share = channel / 255;
    return share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4;
  });
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function parse(color: string): Rgb {
  return [...Buffer.from(color.slice(1), "hex")];
}

function format(color: Rgb): string {
  return `#${Buffer.from(color).toString("hex")}`;
}
