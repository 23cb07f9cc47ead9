import io.trino.plugin.hive.HivePlugin;
import io.trino.server.testing.TestingTrinoServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** A one-node Trino. Arguments: a file to write its URL to once it is ready, then the catalog's key=value pairs. */
public class Server {
    public static void main(String[] args) {
        try {
            Map<String, String> catalog = new HashMap<>();
            for (int i = 1; i < args.length; i++) {
                String[] pair = args[i].split("=", 2);
                catalog.put(pair[0], pair[1]);
            }
            TestingTrinoServer server = TestingTrinoServer.builder().build();
            server.installPlugin(new HivePlugin());
            server.createCatalog("hive", "hive", catalog);
            Files.writeString(Path.of(args[0]), server.getBaseUrl().toString());
            Thread.currentThread().join();
        } catch (Throwable failure) {
            // The server's threads would keep a failed start alive. The cause goes last, where the log's tail shows it.
            failure.printStackTrace();
            System.err.println(failure);
            Runtime.getRuntime().halt(1);
        }
    }
}
