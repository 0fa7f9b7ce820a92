// The script of a result page. It shows the data in the page, or else what its server has, and any file dropped on it.
import { embeddedData } from "./embedded.ts";
import { bytesOf, describeError, onDrop, resultsIn } from "./files.ts";
import { layOutPage } from "./layout.ts";
import { unpack } from "./pack.ts";

const { viewer, report } = layOutPage();
Object.assign(window, { viewer });

async function attempt(work: () => Promise<void> | void): Promise<void> {
  try {
    await work();
  } catch (error) {
    viewer.message(describeError(error));
  }
}

/** The server tells of each new version of its file. While that cannot be read, the last picture stays. */
function follow(): void {
  let shown = false;
  let latest = 0;
  new EventSource("events").addEventListener("message", () =>
    attempt(async () => {
      const request = ++latest;
      const response = await fetch("results");
      const bytes = new Uint8Array(await response.arrayBuffer());
      if (request !== latest) return;
      if (!response.ok) return viewer.message(new TextDecoder().decode(bytes));
      const { results, view } = unpack(bytes);
      if (shown) viewer.update(results);
      else viewer.show(results, view);
      shown = true;
    }),
  );
}

onDrop((files) =>
  attempt(async () => {
    viewer.show(await resultsIn(await bytesOf(files)));
    document.title = files[0].name;
    report.title = document.title;
  }),
);
attempt(() => {
  const data = embeddedData();
  if (!data) return follow();
  const { results, view } = unpack(data);
  viewer.show(results, view);
});
