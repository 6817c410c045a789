import com.google.gson.Gson;
import io.getunleash.DefaultUnleash;
import io.getunleash.Unleash;
import io.getunleash.UnleashContext;
import io.getunleash.util.UnleashConfig;
import io.getunleash.variant.Payload;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Asks Unleash's Java SDK about flags. Reads jobs from the first file named, and writes answers to the second. */
public class Ask {
  record Context(
      String userId,
      String sessionId,
      String remoteAddress,
      String environment,
      String appName,
      String currentTime,
      Map<String, String> properties) {}

  record Job(String url, Map<String, String> headers, List<String> names, List<Context> contexts) {}

  record Result(List<List<List<Object>>> answers, List<String> complaints) {}

  static class Complaints extends Handler {
    final List<String> messages = new CopyOnWriteArrayList<>();

    public void publish(LogRecord entry) {
      if (entry.getLevel().intValue() >= Level.WARNING.intValue()) messages.add(entry.getMessage());
    }

    public void flush() {}

    public void close() {}
  }

  static UnleashContext toUnleash(Context given) {
    var context = UnleashContext.builder().userId(given.userId).sessionId(given.sessionId);
    context.remoteAddress(given.remoteAddress).environment(given.environment).appName(given.appName);
    if (given.properties != null) given.properties.forEach(context::addProperty);
    return context.currentTime(ZonedDateTime.parse(given.currentTime)).build();
  }

  static List<Object> answer(Unleash client, String name, UnleashContext context) {
    var variant = client.getVariant(name, context);
    var payload = variant.getPayload().filter(each -> each.getValue() != null);
    var type = payload.map(Payload::getType).orElse("");
    var value = payload.map(Payload::getValue).orElse("");
    return List.of(client.isEnabled(name, context), variant.isFeatureEnabled(), variant.getName(), type, value);
  }

  static Result run(Job job, String backup) {
    var complaints = new Complaints();
    var config = UnleashConfig.builder().appName("interop").instanceId(backup).unleashAPI(job.url).backupFile(backup);
    job.headers.forEach(config::customHttpHeader);
    config.disableMetrics().disablePolling().synchronousFetchOnInitialisation(true);
    config.fetchTogglesReadTimeoutSeconds(120).startupExceptionHandler(error -> complaints.messages.add("" + error));
    Logger.getLogger("").addHandler(complaints);
    var client = new DefaultUnleash(config.build());
    var answers =
        job.contexts.stream()
            .map(Ask::toUnleash)
            .map(context -> job.names.stream().map(name -> answer(client, name, context)).toList())
            .toList();
    Logger.getLogger("").removeHandler(complaints);
    return new Result(answers, complaints.messages);
  }

  public static void main(String[] files) throws Exception {
    var gson = new Gson();
    var results = new ArrayList<Result>();
    for (var job : gson.fromJson(Files.readString(Path.of(files[0])), Job[].class)) {
      results.add(run(job, files[1] + ".backup-" + results.size()));
    }
    Files.writeString(Path.of(files[1]), gson.toJson(results));
    System.exit(0);
  }
}
