// Loaded with `--require`, this makes jr take the machine for another one.
const { JR_TEST_PLATFORM, JR_TEST_ARCH } = process.env;
if (JR_TEST_PLATFORM) Object.defineProperty(process, 'platform', { value: JR_TEST_PLATFORM });
if (JR_TEST_ARCH) Object.defineProperty(process, 'arch', { value: JR_TEST_ARCH });
