// GitHub's own descriptions of its two APIs.
import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { buildSchema } from 'graphql';

const published = (path) => readFileSync(new URL(`../../../node_modules/@octokit/${path}`, import.meta.url), 'utf8');

export const graphqlSchema = buildSchema(published('graphql-schema/schema.graphql'), { assumeValid: true });

const openapi = JSON.parse(published('openapi/generated/api.github.com.json'));
const ajv = new Ajv({ strict: false, validateFormats: false, logger: false });

/** GitHub ignores a field that it does not know, which would hide a typo. */
function closed(schema) {
  if (schema?.items) return { ...schema, items: closed(schema.items) };
  if (!schema?.properties) return schema;
  const properties = Object.entries(schema.properties).map(([name, inner]) => [name, closed(inner)]);
  return { ...schema, properties: Object.fromEntries(properties), additionalProperties: false };
}

/** Returns a function that lists what is wrong with a request to the route. */
export function restChecker(method, path) {
  const operation = openapi.paths[path][method.toLowerCase()];
  const parameters = operation.parameters.map((each) =>
    each.$ref ? openapi.components.parameters[each.$ref.split('/').pop()] : each,
  );
  const schema = operation.requestBody?.content['application/json'].schema;
  const isValid = ajv.compile(closed(schema) ?? { const: null });
  return (query, body) => [
    ...[...query.keys()].filter((name) => !parameters.some((each) => each.in === 'query' && each.name === name)),
    ...(isValid(body ?? null) ? [] : [ajv.errorsText(isValid.errors)]),
  ];
}
