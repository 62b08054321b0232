// A real OpenID provider on loopback, started by oidc_provider.py.
import { generateKeyPairSync, randomUUID } from "node:crypto";
import { text } from "node:stream/consumers";
import Provider, { errors } from "oidc-provider";

const { issuer, port, users, password, redirects, seconds } = JSON.parse(process.argv[1]);
const scope = "openid profile email";
const claims = (sub) => (sub in users ? { sub, preferred_username: sub, ...users[sub] } : undefined);
const knows = (form) => Object.hasOwn(users, form.username) && form.password === password;
const audiences = { jwt: "cloud", public: "cloud", stranger: "elsewhere" };
const resource = (client) => (client.clientId in audiences ? "urn:api" : undefined);
const api = (client) => ({ scope, audience: audiences[client.clientId], accessTokenFormat: "jwt" });
const page = (ctx, form) => { ctx.body = `<!doctype html>${form}`; };
const grants = ["authorization_code", "password", "urn:ietf:params:oauth:grant-type:device_code"];
const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });

const provider = new Provider(issuer, {
  clients: [
    ...["cloud", "jwt", "stranger"].map((client_id) => (
      { client_id, client_secret: password, grant_types: [...grants, "client_credentials"], redirect_uris: redirects })),
    { client_id: "public", token_endpoint_auth_method: "none", grant_types: grants, redirect_uris: redirects },
  ],
  jwks: { keys: [{ ...key, kid: randomUUID() }] },
  cookies: { keys: [randomUUID()] },
  claims: { openid: ["sub"], profile: ["name", "preferred_username", "groups"], email: ["email"] },
  conformIdTokenClaims: false,
  ttl: { AccessToken: seconds, ClientCredentials: seconds, IdToken: seconds },
  findAccount: (ctx, sub) => claims(sub) && { accountId: sub, claims: () => claims(sub) },
  extraTokenClaims: (ctx, token) => claims(token.accountId),
  renderError: (ctx, error) => { ctx.type = "json"; ctx.body = error; },
  features: {
    devInteractions: { enabled: false },
    rpInitiatedLogout: { enabled: false },
    clientCredentials: { enabled: true },
    introspection: { enabled: true, allowedPolicy: (ctx, client) => client.clientId === "cloud" },
    revocation: { enabled: true },
    deviceFlow: { enabled: true, userCodeInputSource: page, userCodeConfirmSource: page, successSource: (ctx) => page(ctx, "") },
    resourceIndicators: {
      defaultResource: (ctx, client) => resource(client),
      getResourceServerInfo: (ctx, indicator, client) => api(client),
      useGrantedResource: () => true,
    },
  },
});

function consent(accountId, clientId) {
  const grant = new provider.Grant({ accountId, clientId });
  grant.addOIDCScope(scope);
  grant.addResourceScope("urn:api", scope);
  return grant.save();
}

// The library leaves the password grant and the login form to its user.
provider.registerGrantType("password", async (ctx) => {
  const { client, params } = ctx.oidc;
  if (!knows(params)) throw new errors.InvalidGrant();
  const grantId = await consent(params.username, client.clientId);
  const token = new provider.AccessToken({ accountId: params.username, client, grantId, scope: params.scope });
  if (resource(client)) token.resourceServer = new provider.ResourceServer(resource(client), api(client));
  const identity = new provider.IdToken(claims(params.username), { ctx });
  identity.scope = params.scope;
  const [access_token, id_token] = [await token.save(), await identity.issue({ use: "idtoken" })];
  ctx.body = { access_token, id_token, token_type: "Bearer", expires_in: seconds };
}, ["username", "password", "scope"]);

provider.use(async (ctx, next) => {
  console.log(ctx.method, ctx.path);
  if (!ctx.path.startsWith("/interaction/")) return next();
  const { params } = await provider.interactionDetails(ctx.req, ctx.res);
  const form = Object.fromEntries(new URLSearchParams(await text(ctx.req)));
  if (!knows(form)) return page(ctx, '<form method="post"><input name="username"><input name="password"><button>Log in</button></form>');
  const result = { login: { accountId: form.username }, consent: { grantId: await consent(form.username, params.client_id) } };
  ctx.status = 303;
  ctx.redirect(await provider.interactionResult(ctx.req, ctx.res, result));
});
provider.listen(port, "127.0.0.1");
