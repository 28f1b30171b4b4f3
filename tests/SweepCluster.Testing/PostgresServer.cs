using System.Diagnostics;
using System.Globalization;

namespace SweepCluster.Testing;

/// <summary>A throwaway PostgreSQL server on loopback, with a password. <c>SWEEP_TEST_POSTGRES</c> may name the programs' folder.</summary>
public sealed class PostgresServer : IDisposable
{
    public const string User = "sweep";

    /// <summary>Distinctive, so that a test can look for it in logs.</summary>
    public const string Password = "throwaway-pg-password";

    private const string Loopback = "127.0.0.1";

    // The set-up uses Unix sockets, owners and modes.
    private static readonly string? Binaries = OperatingSystem.IsWindows() ? null : FindBinaries();

    private readonly TempFolder _folder = new();
    private readonly bool _durable;
    private readonly string _host;
    private int _databases;

    /// <summary>Creates and starts the server, or skips the test where PostgreSQL is not installed.</summary>
    /// <param name="durable">Flush each commit to disk, as a benchmark must. Commits outlive <see cref="Stop"/> either way.</param>
    /// <param name="host">Its address, which is another only inside a network namespace that the test has made.</param>
    public PostgresServer(bool durable = false, string host = Loopback)
    {
        Repository.Require(IsInstalled, "PostgreSQL's server programs, on Linux or macOS");
        _durable = durable;
        _host = host;
        var passwordFile = _folder.Write("password", Password);
        if (Environment.IsPrivilegedProcess)
        {
            Run("chown", "-R", "nobody", _folder.Root);
        }

        RunAsOwner("initdb", "-D", Data, "-U", User, "--pwfile", passwordFile, "-A", "scram-sha-256", "-E", "UTF8", "--no-sync");
        if (host != Loopback)
        {
            Write("pg_hba.conf", $"host all all {host}/24 scram-sha-256\n");
        }

        Start();
    }

    public static bool IsInstalled => Binaries is not null;

    public static string Psql => Path.Combine(Binaries!, "psql");

    public int Port { get; } = FreePort.Take();

    /// <summary>The URL of a database that every server has.</summary>
    public string Url => UrlOf("postgres");

    /// <summary>Where its Unix socket is.</summary>
    public string SocketFolder => _folder.Root;

    public int MajorVersion => int.Parse(File.ReadAllText(Path.Combine(Data, "PG_VERSION")), CultureInfo.InvariantCulture);

    public string Log => File.ReadAllText(_folder.Path("log"));

    private string Data => _folder.Path("data");

    /// <summary>Creates an empty database and returns its URL.</summary>
    public string CreateDatabase()
    {
        var name = $"sweep{Interlocked.Increment(ref _databases)}";
        Query(Url, $"CREATE DATABASE {name}");
        return UrlOf(name);
    }

    /// <summary>Runs SQL and returns its rows, one a line.</summary>
    public string Query(string url, string sql) => RunAsOwner("psql", "-XAt", "-d", url, "-c", sql).Trim();

    /// <summary>Writes a file of the data folder, such as <c>pg_hba.conf</c>. The server reads it when it is restarted.</summary>
    public void Write(string name, string text)
    {
        var path = Path.Combine(Data, name);
        File.WriteAllText(path, text);
        Run("chmod", "600", path);
        Run("chown", "--reference", Data, path);
    }

    /// <summary>Returns when the server takes connections.</summary>
    public void Start() => RunAsOwner(
        "pg_ctl", "start", "-w", "-D", Data, "-l", _folder.Path("log"), "-o",
        $"-p {Port} -c listen_addresses={_host} -c unix_socket_directories={SocketFolder} -c fsync={(_durable ? "on" : "off")}");

    /// <summary>Stops the server as a crash would, cutting its connections.</summary>
    public void Stop() => RunAsOwner("pg_ctl", "stop", "-w", "-D", Data, "-m", "immediate");

    public void Restart()
    {
        Stop();
        Start();
    }

    public void Dispose()
    {
        if (File.Exists(Path.Combine(Data, "postmaster.pid")))
        {
            Stop();
        }

        _folder.Dispose();
    }

    private string UrlOf(string database) => $"postgres://{User}:{Password}@{_host}:{Port}/{database}";

    // The server refuses to run as root.
    private string RunAsOwner(string program, params string[] arguments) => Environment.IsPrivilegedProcess
        ? Run("runuser", ["-u", "nobody", "--", Path.Combine(Binaries!, program), .. arguments])
        : Run(Path.Combine(Binaries!, program), arguments);

    private string Run(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = _folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed: {errors.Result}{output}");
    }

    private static string? FindBinaries()
    {
        const string Debian = "/usr/lib/postgresql";
        var versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian) : [];
        return versions.OrderDescending(StringComparer.Ordinal).Select(version => Path.Combine(version, "bin"))
            .Prepend(Environment.GetEnvironmentVariable("SWEEP_TEST_POSTGRES") ?? Debian)
            .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
            .FirstOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")));
    }
}
