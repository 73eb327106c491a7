namespace Tomolet.IO;

/// <summary>
/// A file that appears whole or not at all: it grows under another name beside its target, and is renamed at the end.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string _target, _partial;
    private readonly bool _overwrite;
    private readonly FileStream _stream;

    public AtomicFile(string path, bool overwrite)
    {
        _target = Path.GetFullPath(path);
        _overwrite = overwrite;
        _partial = Path.Join(Path.GetDirectoryName(_target), $".tomolet-{Guid.NewGuid():N}.partial");
        try
        {
            // Unbuffered, so that a full disk fails a write and not the clean-up after it.
            _stream = new FileStream(_partial, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (DirectoryNotFoundException error)
        {
            throw new ArgumentException($"{path}: its folder does not exist; create it first.", error);
        }
        catch (Exception error) when (error is UnauthorizedAccessException or FileNotFoundException)
        {
            throw new ArgumentException($"{path}: its folder cannot be written to; choose another.", error);
        }
    }

    public Stream Stream => _stream;

    public void Commit()
    {
        _stream.Flush(flushToDisk: true);
        _stream.Dispose();
        File.Move(_partial, _target, _overwrite);
    }

    /// <summary>Throws away what was not committed.</summary>
    public void Dispose()
    {
        _stream.Dispose();
        File.Delete(_partial);
    }
}
