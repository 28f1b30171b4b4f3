using Xunit;

namespace SweepCluster.Testing;

/// <summary>Files in and beside the checkout.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string Path(params string[] parts) => System.IO.Path.Combine([Root, .. parts]);

    /// <summary>A file of the published data sets, which are too large or not ours to commit and lie beside the checkout in CI.</summary>
    public static string SharedPath(params string[] parts)
    {
        var path = System.IO.Path.GetFullPath(Path(["..", "shared", .. parts]));
        Require(System.IO.Path.Exists(path), $"the published file {string.Join('/', parts)}");
        return path;
    }

    /// <summary>Skips the test on a machine that lacks something. In CI, which has everything, it fails the test.</summary>
    public static void Require(bool present, string what)
    {
        Assert.True(present || Environment.GetEnvironmentVariable("CI") != "true", $"CI must have {what}.");
        Assert.SkipUnless(present, $"This test needs {what}.");
    }

    /// <summary>Skips a slow test, unless the slow ones are asked for.</summary>
    public static void RequireLongTests() =>
        Require(Environment.GetEnvironmentVariable("SWEEP_TEST_LONG") == "1", "SWEEP_TEST_LONG=1, as .ci/run sets it, since it is slow");

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(System.IO.Path.Combine(folder.FullName, "SweepCluster.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests run from inside the checkout.");
        }

        return folder.FullName;
    }
}
