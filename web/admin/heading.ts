import type { Child } from "../ui/dom.ts";
import { heading, tabs } from "../ui/parts.ts";

const PAGES = [
  { text: "Enrolment", href: "#/admin" },
  { text: "Notifications", href: "#/admin/notifications" },
] as const;

export function adminHeading(page: (typeof PAGES)[number]["text"], subtitle: Child): HTMLElement {
  return heading(
    page,
    subtitle,
    tabs(
      "Admin",
      PAGES.map((one) => ({ ...one, chosen: one.text === page })),
    ),
  );
}
