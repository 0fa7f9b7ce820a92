// Where Chrome, Chromium and Edge are installed, and how to get one.

export const BROWSER_VARIABLE = "RITZFEM_BROWSER";

type Environment = Readonly<Record<string, string | undefined>>;

const COMMANDS = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome",
  "microsoft-edge",
  "microsoft-edge-stable",
];
const MAC_APPLICATIONS = ["Google Chrome", "Chromium", "Microsoft Edge"];
const WINDOWS_PROGRAMS = [
  "Google\\Chrome\\Application\\chrome.exe",
  "Chromium\\Application\\chrome.exe",
  "Microsoft\\Edge\\Application\\msedge.exe",
];

function foldersOf(platform: string, { PATH = "" }: Environment): string[] {
  return PATH.split(platform === "win32" ? ";" : ":").filter(Boolean);
}

/** The paths at which a browser may be, the likeliest first. If the environment names one, there is no other. */
export function browserPlaces(platform: string, environment: Environment): string[] {
  const folders = foldersOf(platform, environment);
  const onPath = (command: string): string[] =>
    folders.map((folder) =>
      platform === "win32" ? `${folder}\\${command.replace(/(\.exe)?$/i, ".exe")}` : `${folder}/${command}`,
    );
  const named = environment[BROWSER_VARIABLE];
  if (named) return /[\\/]/.test(named) ? [named] : onPath(named);
  if (platform === "win32") {
    const roots = ["PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"].flatMap((name) => environment[name] ?? []);
    const installed = WINDOWS_PROGRAMS.flatMap((program) => roots.map((root) => `${root}\\${program}`));
    return [...installed, ...["chrome", "msedge"].flatMap(onPath)];
  }
  const roots = platform === "darwin" ? ["", environment.HOME ?? ""] : [];
  const applications = MAC_APPLICATIONS.flatMap((name) =>
    roots.map((root) => `${root}/Applications/${name}.app/Contents/MacOS/${name}`),
  );
  return [...applications, ...COMMANDS.flatMap(onPath)];
}

/** What to say when none of those places has one. */
export function describeMissing(platform: string, environment: Environment): string {
  const named = environment[BROWSER_VARIABLE];
  if (named)
    return `${BROWSER_VARIABLE} is "${named}", which is no program. Set it to the path of Chrome, Chromium or Edge.`;
  const command =
    { darwin: "brew install --cask google-chrome", win32: "winget install Google.Chrome" }[platform] ??
    "apt-get install chromium";
  return (
    "A picture is drawn by Chrome, Chromium or Edge, and none was found. " +
    `Install one, from google.com/chrome or by "${command}", or set ${BROWSER_VARIABLE} to its path. A .html page needs none.`
  );
}
