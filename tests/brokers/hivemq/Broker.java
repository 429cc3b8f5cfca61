import com.hivemq.embedded.EmbeddedExtension;
import com.hivemq.embedded.EmbeddedHiveMQ;
import com.hivemq.extension.sdk.api.ExtensionMain;
import com.hivemq.extension.sdk.api.auth.SimpleAuthenticator;
import com.hivemq.extension.sdk.api.auth.parameter.SimpleAuthInput;
import com.hivemq.extension.sdk.api.auth.parameter.SimpleAuthOutput;
import com.hivemq.extension.sdk.api.auth.parameter.TopicPermission.MqttActivity;
import com.hivemq.extension.sdk.api.parameter.ExtensionStartInput;
import com.hivemq.extension.sdk.api.parameter.ExtensionStartOutput;
import com.hivemq.extension.sdk.api.parameter.ExtensionStopInput;
import com.hivemq.extension.sdk.api.parameter.ExtensionStopOutput;
import com.hivemq.extension.sdk.api.services.Services;
import com.hivemq.extension.sdk.api.services.builder.Builders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Runs HiveMQ CE at its defaults, with an empty store. The arguments are a folder, a host, a port, and the
 * filters that a client with a user name is limited to, with "read:" before those that it may only
 * subscribe to. Other clients may do anything.
 */
public final class Broker implements ExtensionMain, SimpleAuthenticator {
  private final List<String> allowed;

  private Broker(List<String> allowed) {
    this.allowed = allowed;
  }

  @Override
  public void extensionStart(ExtensionStartInput input, ExtensionStartOutput output) {
    Services.securityRegistry().setAuthenticatorProvider(unused -> this);
  }

  @Override
  public void extensionStop(ExtensionStopInput input, ExtensionStopOutput output) {}

  @Override
  public void onConnect(SimpleAuthInput input, SimpleAuthOutput output) {
    if (input.getConnectPacket().getUserName().isPresent()) {
      for (String filter : allowed) {
        MqttActivity activity = filter.startsWith("read:") ? MqttActivity.SUBSCRIBE : MqttActivity.ALL;
        output.getDefaultPermissions().add(
            Builders.topicPermission().topicFilter(filter.replace("read:", "")).activity(activity).build());
      }
    }
    output.authenticateSuccessfully();
  }

  public static void main(String[] arguments) throws Exception {
    Path folder = Files.createTempDirectory(Path.of(arguments[0]), "hivemq");
    String listener = "<port>" + arguments[2] + "</port><bind-address>" + arguments[1] + "</bind-address>";
    Files.writeString(folder.resolve("config.xml"),
        "<hivemq><listeners><tcp-listener>" + listener + "</tcp-listener></listeners>"
            + "<anonymous-usage-statistics><enabled>false</enabled></anonymous-usage-statistics></hivemq>");
    Broker rules = new Broker(List.of(arguments).subList(3, arguments.length));
    EmbeddedHiveMQ.builder()
        .withConfigurationFolder(folder)
        .withDataFolder(Files.createDirectory(folder.resolve("data")))
        .withExtensionsFolder(Files.createDirectory(folder.resolve("extensions")))
        .withEmbeddedExtension(EmbeddedExtension.builder()
                .withId("rules")
                .withName("rules")
                .withVersion("1")
                .withExtensionMain(rules)
                .build())
        .build()
        .start()
        .join();
    System.out.println("HiveMQ is running");
    Thread.currentThread().join();
  }
}
