using System.Reflection;
using System.Text.Json;
using SweepCluster.Testing;

/// <summary>
/// The far side of <see cref="WarmSweep"/>: it calls the tool's <c>Main</c> once for each line of standard input. The runtime finds it by
/// this name, in no namespace.
/// </summary>
internal static class StartupHook
{
    public static void Initialize()
    {
        var main = Assembly.GetEntryAssembly()!.EntryPoint!;
        while (Console.ReadLine() is { } line)
        {
            var request = JsonSerializer.Deserialize<string[]>(line)!;
            Environment.CurrentDirectory = request[0];
            var code = (int)main.Invoke(null, [request[1..]])!;
            TidyUpAsAtExit();
            Console.Out.Write($"{WarmSweep.End}{code}\n");
            Console.Error.Write($"{WarmSweep.End}\n");
        }

        Environment.Exit(0);
    }

    private static void TidyUpAsAtExit()
    {
        Environment.CurrentDirectory = AppContext.BaseDirectory;
        Type.GetType("Microsoft.Data.Sqlite.SqliteConnection, Microsoft.Data.Sqlite")!.GetMethod("ClearAllPools")!.Invoke(null, null);
    }
}
