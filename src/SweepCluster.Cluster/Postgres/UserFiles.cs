using System.Runtime.InteropServices;

namespace SweepCluster.Cluster.Postgres;

/// <summary>Where libpq looks for a user's files, and how private it wants them.</summary>
internal static class UserFiles
{
    private const UnixFileMode GroupAndOthers = (UnixFileMode)0b000_111_111;

    public static string Services => Path.Combine(Home, ".pg_service.conf");

    public static string Passwords => Path.Combine(Home, OperatingSystem.IsWindows() ? "pgpass.conf" : ".pgpass");

    private static string Home => OperatingSystem.IsWindows()
        ? Path.Combine(Folder(Environment.SpecialFolder.ApplicationData), "postgresql")
        : Environment.GetEnvironmentVariable("HOME") is { Length: > 0 } home ? home : Folder(Environment.SpecialFolder.UserProfile);

    /// <param name="name">Such as <c>root.crt</c>.</param>
    public static string OfTls(string name) => Path.Combine(Home, OperatingSystem.IsWindows() ? "" : ".postgresql", name);

    public static bool IsPrivate(string path) => SharedRights(path) == UnixFileMode.None;

    /// <summary>A key that root owns may be read by its group too, which is how a system hands one to a service.</summary>
    public static bool IsPrivateKey(string path) => IsPrivate(path) || (SharedRights(path) == UnixFileMode.GroupRead && IsRoots(path));

    private static string Folder(Environment.SpecialFolder folder) =>
        Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);

    private static UnixFileMode SharedRights(string path) =>
        OperatingSystem.IsWindows() ? UnixFileMode.None : File.GetUnixFileMode(path) & GroupAndOthers;

    /// <summary>.NET does not tell a file's owner. Linux's <c>struct statx</c> has 64 words on every architecture.</summary>
    private static bool IsRoots(string path)
    {
        const int WorkingFolder = -100;
        const uint WantOwner = 8;
        const int OwnerWord = 5;
        var status = new uint[64];
        return OperatingSystem.IsLinux() && GetStatus(WorkingFolder, path, 0, WantOwner, status) == 0 && status[OwnerWord] == 0;
    }

    [DllImport("libc", EntryPoint = "statx", BestFitMapping = false)]
    private static extern int GetStatus(
        int folder, [MarshalAs(UnmanagedType.LPUTF8Str)] string path, int flags, uint mask, [Out] uint[] status);
}
