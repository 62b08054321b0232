const element = document.getElementById("api");
const ui = SwaggerUIBundle({
  domNode: element,
  url: element.dataset.document,
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  docExpansion: "none",
  filter: true,
  tryItOutEnabled: true,
  validatorUrl: null,
  // A login that is tried here authorizes the calls that follow.
  responseInterceptor(response) {
    const token = response.headers["x-subject-token"];
    if (token && response.status === 201) {
      ui.preauthorizeApiKey("token", token);
    }
    return response;
  },
});
