namespace DistributedMapf.Core.Tests;

/// <summary>A test with a folder of its own.</summary>
public abstract class FileTest : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("dmapf-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string Save(string name, string text, System.Text.Encoding? encoding = null)
    {
        var path = Path.Combine(Folder, name);
        File.WriteAllText(path, text, encoding ?? new System.Text.UTF8Encoding(false));
        return path;
    }

    protected static void AssertRefused(Func<object> read, string file, int? line, string cause)
    {
        var fault = Assert.Throws<InputException>(read);
        Assert.Equal((file, line), (fault.File, fault.Line));
        Assert.Contains(cause, fault.Cause, StringComparison.Ordinal);
    }
}
