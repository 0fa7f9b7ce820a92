// The dialog that gives a link to the open problem.
import { html } from "@ritzfem/viewer/internal";
import { linkTo, type Shared } from "./link.ts";

/** Some mail and chat programs cut an address of more characters. */
const SAFE_LENGTH = 2000;

export async function share(problem: Shared): Promise<void> {
  const { fragment, leftOut } = await linkTo(problem);
  const link = location.href.replace(/#.*/, "") + fragment;
  const held = [problem.name, ...[...problem.files.keys()].filter((name) => !leftOut.includes(name))];
  const isLocal = location.protocol === "file:" || /^(localhost|127\.0\.0\.1|\[::1\])$/.test(location.hostname);
  const box = html("input", {
    type: "text",
    readonly: true,
    "aria-label": "Link",
    value: link,
    onfocus: () => box.select(),
  });
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(link);
      copier.textContent = "Copied";
    } catch {
      box.focus();
      copier.textContent = "Copy it by hand";
    }
  };
  const copier = html("button", { class: "primary", "aria-live": "polite", onclick: copy }, "Copy");
  const dialog = html(
    "dialog",
    { "aria-label": "Share as a link", onclose: () => dialog.remove() },
    html("h2", {}, "Share as a link"),
    html("p", {}, `The link itself holds ${held.join(", ")}. Nothing is uploaded.`),
    leftOut.length > 0 &&
      html(
        "p",
        { class: "caution" },
        `${leftOut.join(", ")} will not fit in a link. Send that too, to be dropped on the page.`,
      ),
    html("div", { class: "line" }, box, copier),
    link.length > SAFE_LENGTH &&
      html(
        "p",
        { class: "muted" },
        `It has ${link.length.toLocaleString("en")} characters, and some mail programs cut long links.`,
      ),
    isLocal &&
      html(
        "p",
        { class: "muted" },
        "This address is on your own computer. Others can paste the link into any playground, such as that of ritzfem view.",
      ),
    html("div", { class: "line actions" }, html("button", { onclick: () => dialog.close() }, "Close")),
  );
  document.body.append(dialog);
  dialog.showModal();
}
