// The ways in which data says what the members of a class are, and what values they have.

import { walk } from "../../../sparql/write/browse-queries.ts";

/** Asset data has instances. An object type library has subclasses. */
export const MEMBERS = { instances: membersBy("a"), subclasses: membersBy("rdfs:subClassOf") };

function membersBy(link: string): (member: string, type: string) => string {
  return (member, type) => `${walk("?class", `?class rdfs:subClassOf* ${type}`)}\n  ${member} ${link} ?class .`;
}

/** A subclass may also fix a value, with an OWL restriction or a SHACL shape. */
export const SOURCES = {
  direct: (member: string, property: string, value: string): string => `${member} ${property} ${value}`,
  restriction: (member: string, property: string, value: string): string =>
    `${member} rdfs:subClassOf [ owl:onProperty ${property} ; owl:hasValue ${value} ]`,
  shape: (member: string, property: string, value: string): string =>
    `[] sh:targetClass ${member} ; sh:property [ sh:path ${property} ; sh:hasValue ${value} ]`,
};

export type Membership = keyof typeof MEMBERS;
export type Source = keyof typeof SOURCES;

export const SOURCES_OF: Record<Membership, Source[]> = {
  instances: ["direct"],
  subclasses: ["direct", "restriction", "shape"],
};
