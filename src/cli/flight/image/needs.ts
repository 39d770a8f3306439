// Finds what a module needs by reading it, since loading it would miss whatever it asks for only in flight.

/** What a module's source asks for. */
export interface Needs {
  /** What it imports or requires. */
  modules: string[];
  /** Whether it also does so by a name that it works out as it runs. */
  hasComputedModule: boolean;
  /** Paths that it names relative to itself. */
  besideIt: string[];
  /** Paths that it reads with no such anchor. */
  unanchored: string[];
  /** Whether it has `import` or `export` statements. */
  isEsModule: boolean;
}

const COMMENT = /\/\/.*|\/\*[^]*?\*\//;
const TEXT = /'(?:\\[^]|[^'\\\n])*'|"(?:\\[^]|[^"\\\n])*"|`(?:\\[^]|[^`\\])*`/;
const PATTERN = /(?=\/)(?<=(?:[(,=:[!&|?{};>]|\breturn)\s*)\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\//;
const NOT_CODE = new RegExp([COMMENT, TEXT, PATTERN].map(({ source }) => source).join('|'), 'g');

/** The code alone, with each plain text as its place in `texts`, in quotes. */
function withoutTexts(source: string): { code: string; texts: string[] } {
  const texts: string[] = [];
  const code = source.replace(NOT_CODE, (token) => {
    if (token.startsWith('/')) return ' ';
    return /^`[^]*\$\{/.test(token) ? '``' : `"${texts.push(token.slice(1, -1)) - 1}"`;
  });
  return { code, texts };
}

/** Reads the source of a module. */
export function needsOf(source: string): Needs {
  const { code, texts } = withoutTexts(source);
  const find = (...patterns: RegExp[]): string[] =>
    patterns.flatMap((pattern) =>
      [...code.matchAll(pattern)].map(([, places = '']) =>
        (places.match(/\d+/g) ?? []).map((place) => texts[Number(place)]).join('/'),
      ),
    );
  return {
    modules: find(
      /\b(?:from|import)\s*"(\d+)"/g,
      /(?<![\w$]|[^.]\.)(?:import|require)\s*\(\s*"(\d+)"\s*[,)]/g,
    ),
    hasComputedModule: /(?<![\w$]|[^.]\.)(?:import|require)\s*\((?!\s*"\d+"\s*[,)])(?![^()]*\)\s*\{)/.test(
      code,
    ),
    besideIt: find(
      /\bURL\(\s*"(\d+)"\s*,\s*import\.meta\.url/g,
      /(?:\b__dirname|import\.meta\.dirname)((?:\s*[,+]\s*"\d+")+)/g,
    ),
    unanchored: find(/\b(?:readFile|readFileSync|createReadStream)\(\s*"(\d+)"/g),
    isEsModule: /^\s*(?:import\s*[\w{*"]|export\s*[{*]|export\s+\w)/m.test(code),
  };
}
