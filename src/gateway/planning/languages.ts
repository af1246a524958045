// The languages in which a caller wants labels.
import { badParameter, excerpt } from "../../model/problem.ts";
import { isTag } from "../../sparql/languages.ts";
import { LABEL_LANGUAGE } from "./controls.ts";

const MOST_LANGUAGES = 10;

/** Best first, and in lower case. `chosen` is the control's value, which wins over the header. */
export function askedLanguages(chosen: string | undefined, acceptLanguage = ""): string[] {
  return chosen?.trim() ? readChosen(chosen) : readAccepted(acceptLanguage);
}

function readChosen(text: string): string[] {
  const tags = text.split(",").map((tag) => tag.trim().toLowerCase());
  if (tags.length <= MOST_LANGUAGES && tags.every(isTag)) return tags;
  const wanted = `up to ${MOST_LANGUAGES} language tags, as in en,nl-BE`;
  throw badParameter(LABEL_LANGUAGE, `"${LABEL_LANGUAGE}" takes ${wanted}, not ${JSON.stringify(excerpt(text))}.`);
}

/** RFC 9110 §12.5.4. A user does not write this header, so what is wrong in it is passed over. */
function readAccepted(header: string): string[] {
  const weighed = header.split(",").map((item) => {
    const [tag = "", weight = "q=1"] = item.split(";").map((part) => part.trim().toLowerCase());
    return { tag, weight: Number(weight.slice("q=".length)) };
  });
  const wanted = weighed.filter(({ tag, weight }) => weight > 0 && isTag(tag)).sort((a, b) => b.weight - a.weight);
  return wanted.slice(0, MOST_LANGUAGES).map(({ tag }) => tag);
}
